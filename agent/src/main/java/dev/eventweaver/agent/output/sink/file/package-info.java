/** The trace file: its records, its rotation, and its claim on a name. */
@NullMarked
package dev.eventweaver.agent.output.sink.file;

import org.jspecify.annotations.NullMarked;
