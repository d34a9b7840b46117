/** Gathers evidence on whether a listener may be moved. */
@NullMarked
package dev.eventweaver.agent.source.check;

import org.jspecify.annotations.NullMarked;
