/** Decides and runs each delivery, for every source alike. Start reading at {@code Delivery}. */
@NullMarked
package dev.eventweaver.agent.dispatch;

import org.jspecify.annotations.NullMarked;
