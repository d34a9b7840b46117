package dev.eventweaver.agent.output.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.write.FlowJson;
import dev.eventweaver.agent.output.report.write.Summary;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code report TRACE -o FILE.html}. */
@Command(
    name = "report",
    description = "Turn a trace file into findings, a page, a diagram or a timeline.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  eventweaver report trace.jsonl                    the findings",
      "  eventweaver report trace.jsonl -o report.html     the page too",
      "  eventweaver report trace.jsonl -o flow.mmd        the graph, for Mermaid",
      "  eventweaver report trace.jsonl -o timeline.json   the timeline, for Perfetto",
      "  eventweaver report trace.jsonl --json             all figures, for a script"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class ReportCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "TRACE",
      description = "The file from trace=FILE.jsonl. Its earlier parts are read too.")
  private Path traceFile;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description =
          "The file to write: .html for the page, .mmd or .md for Mermaid, .json for Perfetto.")
  private @Nullable Path output;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description =
          "${COMPLETION-CANDIDATES}, whatever the extension. Without -o, it goes to stdout.")
  private @Nullable Format format;

  @Option(names = "--json", description = "Print the findings and all the figures as JSON.")
  private boolean json;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Override
  public Integer call() {
    Format chosen = chooseFormat();
    PrintWriter err = spec.commandLine().getErr();
    try (ProgressLine progress = new ProgressLine(err);
        Trace trace = new Trace(traceFile, progress)) {
      report(trace, chosen, err);
      return CommandLine.ExitCode.OK;
    } catch (IOException e) {
      err.println(Text.plain(String.valueOf(e.getMessage())));
      return CommandLine.ExitCode.SOFTWARE;
    } catch (OutOfMemoryError e) {
      err.println("The report ran out of memory. Give it more, as in java -Xmx1g -jar.");
      return CommandLine.ExitCode.SOFTWARE;
    } finally {
      err.flush();
    }
  }

  private @Nullable Format chooseFormat() {
    if (output == null && format != null && json) {
      throw new ParameterException(
          spec.commandLine(), "--format and --json cannot both go to stdout. Add -o FILE.");
    }
    Format chosen = format != null || output == null ? format : Format.of(output);
    if (output != null && chosen == null) {
      throw new ParameterException(
          spec.commandLine(),
          "Cannot tell the format of "
              + Text.plain(output.toString())
              + ". End it in .html, .mmd, .md or .json, or add --format.");
    }
    return chosen;
  }

  private void report(Trace trace, @Nullable Format chosen, PrintWriter err) throws IOException {
    OutputFile file = output == null ? null : new OutputFile(output, trace.files());
    Flow flow = Flow.of(trace, json || chosen == Format.HTML);
    flow.warnings().forEach(warning -> err.println("Warning: " + Text.plain(warning)));
    if (chosen != null && file == null) {
      // A document is UTF-8, whatever the terminal's encoding.
      Writer document = new OutputStreamWriter(System.out, UTF_8);
      chosen.write(flow, trace, document);
      document.flush();
    } else {
      if (chosen != null && file != null) {
        file.discardDraftAtExit();
        file.write(out -> chosen.write(flow, trace, out));
      }
      PrintWriter out = spec.commandLine().getOut();
      if (json) {
        FlowJson.write(flow, out);
      } else {
        Summary.write(flow, out);
      }
      out.flush();
    }
    if (System.out.checkError()) {
      throw new IOException("Cannot write to stdout. Check the pipe or the disk behind it.");
    }
    if (output != null) {
      err.println("Wrote " + Text.plain(output.toString()));
    }
  }
}
