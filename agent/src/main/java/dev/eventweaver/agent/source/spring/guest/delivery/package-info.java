/** Follows an event through Spring's calls, and translates each delivery for the dispatcher. */
@NullMarked
package dev.eventweaver.agent.source.spring.guest.delivery;

import org.jspecify.annotations.NullMarked;
