/** Applies the rules to each delivery, for every adapter alike. */
@NullMarked
package dev.eventweaver.agent.dispatch;

import org.jspecify.annotations.NullMarked;
