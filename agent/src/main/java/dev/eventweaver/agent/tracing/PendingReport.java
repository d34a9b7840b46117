package dev.eventweaver.agent.tracing;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.eventweaver.agent.log.Log;
import dev.eventweaver.agent.log.Text;
import dev.eventweaver.agent.report.Reports;
import dev.eventweaver.agent.sink.file.Folders;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;

/** {@code report=FILE.html}: a trace in a temporary folder, which becomes the page at the end. */
record PendingReport(Path page, Path folder) {
  private static final String PREFIX = "eventweaver-report-";

  /** Fails now if the page could not be written later, and leaves an existing one as it is. */
  static PendingReport prepare(Path page) throws IOException {
    Folders.createFor(page);
    try {
      Files.newByteChannel(page, CREATE_NEW, WRITE).close();
      Files.delete(page);
    } catch (FileAlreadyExistsException e) {
      Files.newByteChannel(page, WRITE).close();
    }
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
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      Log.error(
          "Cannot write the report "
              + page
              + ": "
              + (e instanceof IOException io ? Folders.explain(io) : Text.describe(e))
              + ". The trace is kept: run java -jar eventweaver.jar report "
              + trace()
              + " -o FILE.html");
    }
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
