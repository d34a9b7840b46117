/** The command line: finds JVMs, attaches to them, and is the client of the control channel. */
@NullMarked
package dev.eventweaver.agent.control.cli;

import org.jspecify.annotations.NullMarked;
