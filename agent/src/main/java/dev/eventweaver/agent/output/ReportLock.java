package dev.eventweaver.agent.output;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.eventweaver.agent.output.sink.file.Folders;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells other JVMs that this one is going to write a page. The page itself cannot hold the lock: it
 * does not exist yet, or is an earlier run's.
 */
record ReportLock(Path file, FileChannel channel) {
  /** Null if a living process has it. A killed one leaves the file, but not the lock. */
  static @Nullable ReportLock take(Path page) throws IOException {
    Path file = page.resolveSibling("." + page.getFileName() + ".lock");
    while (true) {
      Object before = identity(file);
      FileChannel channel = FileChannel.open(file, CREATE, WRITE);
      boolean locked = Folders.lock(channel);
      // Its last owner may have deleted it after it was opened here.
      if (locked && before != null && before.equals(identity(file))) {
        return new ReportLock(file, channel);
      }
      channel.close();
      if (!locked) {
        return null;
      }
    }
  }

  /** Null if there is no such file. */
  private static @Nullable Object identity(Path file) throws IOException {
    try {
      return Objects.requireNonNullElse(
          Files.readAttributes(file, BasicFileAttributes.class).fileKey(), file);
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  void release() {
    try (channel) {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      // It is empty, and the next run takes it over.
    }
  }
}
