package dev.eventweaver.agent.output.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.gate.Baseline;
import dev.eventweaver.agent.output.report.gate.Gate;
import dev.eventweaver.agent.output.report.gate.SourceFiles;
import dev.eventweaver.agent.output.report.read.Runs;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.write.FlowJson;
import dev.eventweaver.agent.output.report.write.GateSummary;
import dev.eventweaver.agent.output.report.write.Sarif;
import dev.eventweaver.agent.output.report.write.Summary;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code report TRACE -o FILE.html}, and {@code report TRACE... --fail-on fault}. */
@Command(
    name = "report",
    description =
        "Turn a trace file into findings, a page, a diagram or a timeline, or fail a build on the faults in several.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  eventweaver report trace.jsonl                    the findings",
      "  eventweaver report trace.jsonl -o report.html     the page too",
      "  eventweaver report trace.jsonl -o flow.mmd        the graph, for Mermaid",
      "  eventweaver report trace.jsonl -o timeline.json   the timeline, for Perfetto",
      "  eventweaver report trace.jsonl --json             all figures, for a script",
      "  eventweaver report traces/ --fail-on fault        the gate for CI",
      "  eventweaver report traces/ -o known.sarif         the faults, as a baseline",
      "",
      "Exit status: 0 for success, 1 for failure, 2 for wrong usage, 3 for a fault."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class ReportCommand implements Callable<Integer> {
  private static final int FAULT_FOUND = 3;

  /** What may fail a build. */
  enum FailOn {
    FAULT;

    @Override
    public String toString() {
      return "fault";
    }
  }

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "TRACE",
      arity = "1..*",
      description =
          "A file from trace=FILE.jsonl, or a folder of them. Earlier parts are read too. Several runs give only their faults.")
  private List<Path> traces;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description =
          "The file to write: .html for the page, .mmd or .md for Mermaid, .json for Perfetto, .sarif for the faults.")
  private @Nullable Path output;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description =
          "${COMPLETION-CANDIDATES}, whatever the extension. Without -o, it goes to stdout.")
  private @Nullable Format format;

  @Option(
      names = "--fail-on",
      paramLabel = "fault",
      description =
          "Exit with 3 if a check found a fault. Each trace must be whole, and from check=on.")
  private @Nullable FailOn failOn;

  @Option(
      names = "--baseline",
      paramLabel = "FILE.sarif",
      description = "Let the faults pass that this earlier output has.")
  private @Nullable Path baseline;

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
    try {
      int status = report(Runs.among(traces), chosen);
      if (System.out.checkError()) {
        throw new IOException("Cannot write to stdout. Check the pipe or the disk behind it.");
      }
      if (output != null) {
        err.println("Wrote " + Text.plain(output.toString()));
      }
      return status;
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
              + ". End it in .html, .mmd, .md, .json or .sarif, or add --format.");
    }
    return chosen;
  }

  private int report(Runs runs, @Nullable Format chosen) throws IOException {
    boolean several = runs.newest().size() > 1;
    Format ofOneRun = chosen == Format.SARIF ? null : chosen;
    if (several && ofOneRun != null) {
      throw new ParameterException(
          spec.commandLine(),
          "The format "
              + chosen
              + " shows one run, and these are "
              + runs.newest().size()
              + ". Give one trace, or write their faults with -o FILE.sarif.");
    }
    OutputFile file = output == null ? null : new OutputFile(output, runs.files());
    Gate gate =
        several || failOn != null || baseline != null || chosen == Format.SARIF
            ? new Gate(readBaseline())
            : null;
    for (Path path : runs.newest()) {
      try (ProgressLine progress = new ProgressLine(spec.commandLine().getErr());
          Trace trace = new Trace(path, progress)) {
        Flow flow = Flow.of(trace, chosen == Format.HTML || (json && gate == null));
        if (gate != null && !gate.add(flow, trace) && several) {
          warn(path + " has no listener, so there was nothing to check in it.");
        }
        flow.warnings().forEach(warning -> warn(several ? path + ": " + warning : warning));
        if (ofOneRun != null) {
          write(file, out -> ofOneRun.write(flow, trace, out));
        }
        if (gate == null) {
          print(json ? out -> FlowJson.write(flow, out) : out -> Summary.write(flow, out));
        }
      }
    }
    return gate == null ? CommandLine.ExitCode.OK : judge(gate.finish(), chosen, file);
  }

  private @Nullable Baseline readBaseline() throws IOException {
    if (baseline == null) {
      return null;
    }
    Baseline known = Baseline.read(baseline);
    if (output != null && Files.exists(output) && Files.isSameFile(output, baseline)) {
      throw new ParameterException(
          spec.commandLine(),
          "-o would replace the baseline, and the next run would pass the new faults. To accept them, leave out --baseline.");
    }
    return known;
  }

  private int judge(Gate.Outcome outcome, @Nullable Format chosen, @Nullable OutputFile file)
      throws IOException {
    if (chosen == Format.SARIF) {
      write(file, out -> Sarif.write(outcome, new SourceFiles(Path.of(""), this::warn), out));
    }
    print(
        json
            ? out -> GateSummary.writeJson(outcome, out)
            : out -> GateSummary.writeText(outcome, out));
    return failOn == null || outcome.fresh().isEmpty() ? CommandLine.ExitCode.OK : FAULT_FOUND;
  }

  private static void write(@Nullable OutputFile file, OutputFile.Content document)
      throws IOException {
    if (file != null) {
      file.discardDraftAtExit();
      file.write(document);
    } else {
      // A document is UTF-8, whatever the terminal's encoding.
      Writer out = new OutputStreamWriter(System.out, UTF_8);
      document.writeTo(out);
      out.flush();
    }
  }

  /** Unless a document has stdout to itself. */
  private void print(OutputFile.Content summary) throws IOException {
    if (output != null || format == null) {
      PrintWriter out = spec.commandLine().getOut();
      summary.writeTo(out);
      out.flush();
    }
  }

  private void warn(String warning) {
    spec.commandLine().getErr().println("Warning: " + Text.plain(warning));
  }
}
