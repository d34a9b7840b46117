package dev.eventweaver.agent.output.sink.file;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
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

  /** The name that a JVM tries, at its first or a later attempt, if another has the wanted one. */
  public static Path beside(Path wanted, int attempt) {
    // Containers that share a volume may share their process id too.
    return tagged(wanted, "-" + ProcessHandle.current().pid() + (attempt > 1 ? "-" + attempt : ""));
  }

  /** The path with a text put in before its ending. */
  static Path tagged(Path path, String tag) {
    String name = requireNonNull(path.getFileName()).toString();
    return path.resolveSibling(
        new StringBuilder(name).insert(name.lastIndexOf('.'), tag).toString());
  }

  /** Marks a file as this process's until it is closed; false if it is another's. */
  public static boolean lock(FileChannel channel) {
    try {
      // Far beyond the contents, because on Windows a lock keeps readers out.
      return channel.tryLock(Long.MAX_VALUE - 1, 1, false) != null;
    } catch (OverlappingFileLockException e) {
      return false;
    } catch (IOException noLocksOnThisFileSystem) {
      return true;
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
