/** What a build is judged by: the faults of several runs, held against a baseline. */
@NullMarked
package dev.eventweaver.agent.output.report.gate;

import org.jspecify.annotations.NullMarked;
