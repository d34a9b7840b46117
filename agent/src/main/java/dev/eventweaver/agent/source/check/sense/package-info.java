/** One sense for each way in which a listener can depend on its publisher. */
@NullMarked
package dev.eventweaver.agent.source.check.sense;

import org.jspecify.annotations.NullMarked;
