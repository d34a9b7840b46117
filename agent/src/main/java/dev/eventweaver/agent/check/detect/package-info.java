/** One detector for each way in which a listener can depend on its publisher. */
@NullMarked
package dev.eventweaver.agent.check.detect;

import org.jspecify.annotations.NullMarked;
