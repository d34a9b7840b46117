package dev.eventweaver.agent.output.report;

import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.write.Mermaid;
import dev.eventweaver.agent.output.report.write.Page;
import dev.eventweaver.agent.output.report.write.Timeline;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What the command can write. */
enum Format {
  HTML,
  MERMAID,
  MARKDOWN,
  PERFETTO,
  SARIF;

  /** The format that a file's extension stands for, if any. */
  static @Nullable Format of(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    return switch (name.substring(name.lastIndexOf('.') + 1)) {
      case "html", "htm" -> HTML;
      case "mmd", "mermaid" -> MERMAID;
      case "md" -> MARKDOWN;
      case "json" -> name.endsWith(".sarif.json") ? SARIF : PERFETTO;
      case "sarif" -> SARIF;
      default -> null;
    };
  }

  /** For all but {@link #SARIF}, which is not of one run. */
  void write(Flow flow, Trace trace, Writer out) throws IOException {
    switch (this) {
      case HTML -> Page.write(flow, out);
      case MERMAID -> Mermaid.write(flow, out);
      case MARKDOWN -> {
        out.write("```mermaid\n");
        Mermaid.write(flow, out);
        out.write("```\n");
      }
      case PERFETTO -> Timeline.write(flow, trace, out);
      case SARIF -> throw new IllegalStateException("SARIF is written from a gate's outcome");
    }
  }

  /** As users type it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
