/** Finds the classes that need advice, and weaves calls to the bridge into them. */
@NullMarked
package dev.eventweaver.agent.weave;

import org.jspecify.annotations.NullMarked;
