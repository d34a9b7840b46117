package dev.eventweaver.agent.control.reload;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.OptionalLong;

/** Finds who has a file open for writing, among the processes that Linux shows to this one. */
final class Writers {
  private Writers() {}

  /** The id of one such process. Without {@code /proc}, none is known. */
  static OptionalLong of(Path file) {
    try (DirectoryStream<Path> processes = Files.newDirectoryStream(Path.of("/proc"), "[0-9]*")) {
      Path real = file.toRealPath();
      for (Path process : processes) {
        if (writes(process, real)) {
          return OptionalLong.of(Long.parseLong(String.valueOf(process.getFileName())));
        }
      }
    } catch (IOException | DirectoryIteratorException noProcOrNoFile) {
      // The other tests of a whole file have to do.
    }
    return OptionalLong.empty();
  }

  private static boolean writes(Path process, Path file) {
    try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(process.resolve("fd"))) {
      for (Path descriptor : descriptors) {
        if (writesThrough(descriptor, file)) {
          return true;
        }
      }
    } catch (IOException | DirectoryIteratorException endedOrAnotherUsers) {
      // It is not known to.
    }
    return false;
  }

  /** The name goes first, as following a link into a dead network mount would block. */
  private static boolean writesThrough(Path descriptor, Path file) {
    try {
      return Objects.equals(Files.readSymbolicLink(descriptor).getFileName(), file.getFileName())
          && Files.getPosixFilePermissions(descriptor, NOFOLLOW_LINKS).contains(OWNER_WRITE)
          && Files.isSameFile(descriptor, file);
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }
}
