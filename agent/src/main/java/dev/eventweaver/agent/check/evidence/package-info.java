/** What was seen of each listener, and the verdict that follows. It holds no application object. */
@NullMarked
package dev.eventweaver.agent.check.evidence;

import org.jspecify.annotations.NullMarked;
