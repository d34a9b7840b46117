/** The contexts, and what their bean factories hold. */
@NullMarked
package dev.eventweaver.agent.source.spring.guest.context;

import org.jspecify.annotations.NullMarked;
