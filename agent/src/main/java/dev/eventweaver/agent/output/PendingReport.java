package dev.eventweaver.agent.output;

import dev.eventweaver.agent.output.report.Reports;
import dev.eventweaver.agent.output.sink.file.Folders;
import dev.eventweaver.agent.output.sink.file.TraceFiles;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * {@code report=FILE.html}: a trace in a temporary folder, which becomes the page at the end.
 *
 * @param displaced whether another process has the name that was wanted
 */
record PendingReport(Path page, Path folder, ReportLock lock, boolean displaced) {
  private static final String PREFIX = "eventweaver-report-";

  /** Fails now if the page could not be written later, and leaves an existing one as it is. */
  static PendingReport prepare(Path wanted) throws IOException {
    Folders.createFor(wanted);
    boolean exists = Files.exists(wanted);
    if (exists && !Files.isRegularFile(wanted)) {
      throw new FileSystemException(wanted.toString(), null, "Not a regular file");
    }
    // The page is drafted beside its place, so it is the folder that must be writable.
    Path real = exists ? wanted.toRealPath() : wanted;
    Files.delete(Files.createTempFile(Folders.of(real), PREFIX, ""));
    Path page = wanted;
    ReportLock lock = ReportLock.take(real);
    boolean displaced = lock == null;
    for (int attempt = 1; lock == null; attempt++) {
      page = Folders.beside(wanted, attempt);
      lock = ReportLock.take(page);
    }
    if (displaced) {
      Log.warn(
          "Another process is going to write " + wanted + ", so this one reports to " + page + ".");
    }
    try {
      return new PendingReport(page, temporaryFolder(page), lock, displaced);
    } catch (IOException e) {
      lock.release();
      throw e;
    }
  }

  private static Path temporaryFolder(Path page) throws IOException {
    try {
      return Files.createTempDirectory(PREFIX);
    } catch (IOException noTemporaryDirectory) {
      return Files.createTempDirectory(Folders.of(page), PREFIX);
    }
  }

  Path trace() {
    return folder.resolve("trace.jsonl");
  }

  void write() {
    try {
      // A health check that got the application's options must not replace its page.
      if ((displaced || Files.exists(page)) && TraceFiles.isBlank(trace())) {
        Log.info("This JVM had no listeners or events, so it did not write " + page + ".");
      } else {
        Reports.writePage(trace(), page);
        Log.info("Wrote the report to " + page + ".");
      }
      discard();
    } catch (IOException e) {
      keep(Folders.explain(e));
    } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
      keep("Cannot write " + page + ": " + Text.describe(e) + ".");
    }
  }

  private void keep(String failure) {
    lock.release();
    Log.error(
        failure
            + (failure.endsWith(".") ? "" : ".")
            + " The trace is kept: run java -jar eventweaver.jar report "
            + trace()
            + " -o FILE.html");
  }

  void discard() {
    lock.release();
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
