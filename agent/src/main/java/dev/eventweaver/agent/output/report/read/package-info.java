/**
 * Streams the records of a trace file and its earlier parts, however they were saved or cut off.
 */
@NullMarked
package dev.eventweaver.agent.output.report.read;

import org.jspecify.annotations.NullMarked;
