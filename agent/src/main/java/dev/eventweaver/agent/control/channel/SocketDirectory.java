package dev.eventweaver.agent.control.channel;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.List;
import java.util.Set;

/**
 * Where one user's agents listen: {@code /tmp/eventweaver-UID}. The directory is the access
 * control, so both ends check it. Each file in it is named for the process to which it belongs.
 */
public final class SocketDirectory {
  private static final boolean POSIX = File.separatorChar == '/';
  private static final Set<PosixFilePermission> PRIVATE =
      PosixFilePermissions.fromString("rwx------");

  private final String user;
  private final Path path;

  /** The calling user's directory in this parent. */
  public SocketDirectory(Path parent) throws IOException {
    user = Proc.EXISTS ? new Proc(ProcessHandle.current().pid()).uid() : userName();
    path = parent.resolve("eventweaver-" + user);
  }

  /** Not {@code java.io.tmpdir}, on which two JVMs need not agree. */
  public static Path parent(Options options) {
    List<String> given = options.all(Key.CONTROL_DIR);
    if (!given.isEmpty()) {
      return Path.of(given.get(given.size() - 1)).toAbsolutePath();
    }
    return POSIX ? Path.of("/tmp") : Path.of(System.getProperty("user.home"), "AppData", "Local");
  }

  public Path socket(long pid) {
    return file(pid, "sock");
  }

  /** A file that is cleared away some time after this process has ended. */
  public Path file(long pid, String ending) {
    return path.resolve(pid + "." + ending);
  }

  /** Makes the directory if need be, and checks it. */
  public void create() throws IOException {
    try {
      if (POSIX) {
        Files.createDirectory(path, PosixFilePermissions.asFileAttribute(PRIVATE));
      } else {
        Files.createDirectory(path);
      }
    } catch (FileAlreadyExistsException e) {
      // Whoever made it, the check decides.
    }
    check();
  }

  /** Fails unless this is a real directory that only this user can enter. */
  public void check() throws IOException {
    if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
      throw unsafe("is a link or a file. Remove it");
    }
    if (POSIX) {
      PosixFileAttributes is =
          Files.readAttributes(path, PosixFileAttributes.class, NOFOLLOW_LINKS);
      UserPrincipal me =
          path.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(user);
      if (!is.owner().equals(me)) {
        throw unsafe("belongs to " + is.owner().getName() + ". Have it removed");
      }
      if (!PRIVATE.containsAll(is.permissions())) {
        throw unsafe("is open to other users. Run chmod 700 on it");
      }
    }
  }

  /** Deletes the files of processes that have ended. It goes by their names, and opens none. */
  public void sweep() {
    try {
      check();
      try (DirectoryStream<Path> files = Files.newDirectoryStream(path)) {
        for (Path file : files) {
          if (isOrphan(file.getFileName().toString())) {
            Files.deleteIfExists(file);
          }
        }
      }
    } catch (IOException | CommandFailure e) {
      // A directory that is missing or unsafe is left alone, and stale files do no harm.
    }
  }

  /** Takes away all rights to a socket but its owner's, as a second line of defence. */
  static void restrict(Path socket) throws IOException {
    if (POSIX) {
      Files.setPosixFilePermissions(socket, PosixFilePermissions.fromString("rw-------"));
    }
  }

  private static boolean isOrphan(String name) {
    try {
      int dot = name.indexOf('.');
      return dot > 0 && ProcessHandle.of(Long.parseLong(name.substring(0, dot))).isEmpty();
    } catch (NumberFormatException notOurs) {
      return false;
    }
  }

  private static String userName() {
    return ProcessHandle.current()
        .info()
        .user()
        .orElse(System.getProperty("user.name"))
        .replace('\\', '-');
  }

  private CommandFailure unsafe(String causeAndRemedy) {
    return new CommandFailure(
        "The directory of the control channel, "
            + path
            + ", "
            + causeAndRemedy
            + ", or choose another place with control-dir.");
  }
}
