/** Tells beans from the listeners that no context owns, and delivers to those. */
@NullMarked
package dev.eventweaver.agent.source.spring.guest.adopt;

import org.jspecify.annotations.NullMarked;
