package dev.eventweaver.agent.output;

import dev.eventweaver.agent.output.report.Reports;
import dev.eventweaver.agent.output.sink.file.Folders;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;

/** {@code report=FILE.html}: a trace in a temporary folder, which becomes the page at the end. */
record PendingReport(Path page, Path folder) {
  private static final String PREFIX = "eventweaver-report-";

  /** Fails now if the page could not be written later, and leaves an existing one as it is. */
  static PendingReport prepare(Path page) throws IOException {
    Folders.createFor(page);
    boolean exists = Files.exists(page);
    if (exists && !Files.isRegularFile(page)) {
      throw new FileSystemException(page.toString(), null, "Not a regular file");
    }
    // The page is drafted beside its place, so it is the folder that must be writable.
    Files.delete(Files.createTempFile(Folders.of(exists ? page.toRealPath() : page), PREFIX, ""));
    try {
      return new PendingReport(page, Files.createTempDirectory(PREFIX));
    } catch (IOException noTemporaryDirectory) {
      return new PendingReport(page, Files.createTempDirectory(Folders.of(page), PREFIX));
    }
  }

  Path trace() {
    return folder.resolve("trace.jsonl");
  }

  void write() {
    try {
      Reports.writePage(trace(), page);
      Log.info("Wrote the report to " + page + ".");
      discard();
    } catch (IOException e) {
      keep(Folders.explain(e));
    } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
      keep("Cannot write " + page + ": " + Text.describe(e) + ".");
    }
  }

  private void keep(String failure) {
    Log.error(
        failure
            + (failure.endsWith(".") ? "" : ".")
            + " The trace is kept: run java -jar eventweaver.jar report "
            + trace()
            + " -o FILE.html");
  }

  void discard() {
    try {
      try (DirectoryStream<Path> parts = Files.newDirectoryStream(folder)) {
        for (Path part : parts) {
          Files.delete(part);
        }
      }
      Files.delete(folder);
    } catch (IOException e) {
      Log.warn("Cannot delete " + Folders.explain(e) + ". Delete " + folder + " yourself.");
    }
  }
}
