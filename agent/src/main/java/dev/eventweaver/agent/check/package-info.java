/** Gathers evidence on whether a listener may be moved. */
@NullMarked
package dev.eventweaver.agent.check;

import org.jspecify.annotations.NullMarked;
