/** Finds the user's JVMs, and loads the agent into one. */
@NullMarked
package dev.eventweaver.agent.control.cli.process;

import org.jspecify.annotations.NullMarked;
