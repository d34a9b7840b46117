package dev.eventweaver.agent.output.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.agent.support.log.Text;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.Objects;

/** A file that is written whole or not at all, and never over a trace. */
final class OutputFile {
  /** Writes what the file is to hold. */
  interface Content {
    void writeTo(Writer out) throws IOException;
  }

  private final Path path;
  private final Path target;
  private final Path draft;

  /** Refuses a bad path at once, before a long trace is read. */
  OutputFile(Path path, List<Path> inputs) throws IOException {
    this.path = path;
    if (Files.exists(path)) {
      for (Path input : inputs) {
        if (Files.isSameFile(path, input)) {
          throw refusal("it is the trace itself");
        }
      }
      if (!Files.isRegularFile(path)) {
        throw refusal("it is not a regular file");
      }
      if (path.toRealPath().toString().endsWith(".jsonl")) {
        throw refusal("it is named like a trace");
      }
    }
    target = Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
    draft = target.resolveSibling(".eventweaver-" + Long.toHexString(System.nanoTime()) + ".tmp");
  }

  /** For an interrupt from the keyboard. The JDK refuses this in a JVM that is already exiting. */
  void discardDraftAtExit() {
    draft.toFile().deleteOnExit();
  }

  void write(Content content) throws IOException {
    try {
      replace(content);
    } catch (AccessDeniedException e) {
      throw refusal("this user may not write there");
    } catch (FileAlreadyExistsException e) {
      throw refusal(e.getFile() + " is in the way");
    } catch (IOException e) {
      String reason =
          e instanceof FileSystemException failure ? failure.getReason() : e.getMessage();
      throw refusal(reason == null ? "its folder cannot be written to" : reason);
    }
  }

  private void replace(Content content) throws IOException {
    Path folder = Objects.requireNonNull(target.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }

    try (Closeable cleanUp = () -> Files.deleteIfExists(draft)) {
      try (Writer out =
          new BufferedWriter(
              new OutputStreamWriter(
                  Files.newOutputStream(draft, StandardOpenOption.CREATE_NEW), UTF_8))) {
        if (Files.exists(target)
            && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
          Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
        }
        content.writeTo(out);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private IOException refusal(String reason) {
    return new IOException(
        Text.plain("Cannot write " + path + ": " + reason + ". Choose another output file."));
  }
}
