package dev.eventweaver.agent.output.report;

import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.write.Page;
import java.io.IOException;
import java.nio.file.Path;

/** The report from inside an application's JVM, which loads nothing of the command line. */
public final class Reports {
  private Reports() {}

  /**
   * Writes the page for a trace and its earlier parts. A failure leaves an earlier page intact.
   *
   * @throws IOException with one printable line that names the cause and the remedy
   */
  public static void writePage(Path trace, Path page) throws IOException {
    try (Trace input = new Trace(trace, done -> {})) {
      OutputFile output = new OutputFile(page, input.files());
      Flow flow = Flow.of(input, true);
      output.write(out -> Page.write(flow, out));
    }
  }
}
