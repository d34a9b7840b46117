/** What sinks share: the hand-off from the application's threads, causal trees, text and JSON. */
@NullMarked
package dev.eventweaver.agent.output.sink;

import org.jspecify.annotations.NullMarked;
