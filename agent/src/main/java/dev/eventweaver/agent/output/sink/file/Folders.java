package dev.eventweaver.agent.output.sink.file;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Prepares the place of an output file, and says what was wrong with it. */
public final class Folders {
  private Folders() {}

  /** The folder that holds a file. */
  public static Path of(Path file) {
    return requireNonNull(file.toAbsolutePath().getParent());
  }

  /** Creates the missing folders above a file. */
  public static void createFor(Path file) throws IOException {
    if (!Files.isDirectory(of(file))) {
      Files.createDirectories(of(file));
    }
  }

  /** The cause in words. The JDK leaves it out of the message of its commonest exceptions. */
  public static String explain(IOException failure) {
    if (failure instanceof AccessDeniedException) {
      return failure.getMessage() + ": Permission denied";
    }
    if (failure instanceof NoSuchFileException) {
      return failure.getMessage() + ": No such file or directory";
    }
    if (failure instanceof FileAlreadyExistsException) {
      return failure.getMessage() + ": A file is in the way";
    }
    return failure.getMessage() == null ? failure.toString() : failure.getMessage();
  }
}
