/** What each listener is, and whether it hears an event. */
@NullMarked
package dev.eventweaver.agent.source.spring.guest.listener;

import org.jspecify.annotations.NullMarked;
