/** Presents a flow as a page, JSON, Mermaid or terminal text, and a trace as a timeline. */
@NullMarked
package dev.eventweaver.agent.output.report.write;

import org.jspecify.annotations.NullMarked;
