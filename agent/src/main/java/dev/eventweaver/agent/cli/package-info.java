/** The command line. */
@NullMarked
package dev.eventweaver.agent.cli;

import org.jspecify.annotations.NullMarked;
