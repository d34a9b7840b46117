package dev.eventweaver.agent.output.sink.file;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The files of one trace: {@code NAME.jsonl}, and its earlier parts {@code NAME.1.jsonl} and so on.
 * The current file is locked, which tells another JVM that it is no earlier run's.
 */
final class TraceFiles {
  private static final int ENDING = ".jsonl".length();

  private final Path path;
  private final boolean regular;
  private @Nullable FileChannel channel;
  private @Nullable Thread deleter;
  private long size;
  private int part = 1;

  private TraceFiles(Path path, @Nullable FileChannel channel) {
    this.path = path;
    this.channel = channel;
    regular = channel != null;
  }

  /** Takes the name, or one beside it if another JVM writes there. Overwrites nothing. */
  static TraceFiles claim(Path wanted) throws IOException {
    if (Files.isDirectory(wanted)) {
      throw new FileSystemException(wanted.toString(), null, "Is a directory");
    }
    if (Files.exists(wanted) && !Files.isRegularFile(wanted)) {
      // A pipe or a device. Opening it may block, so that is left to the first write.
      return new TraceFiles(wanted, null);
    }
    Folders.createFor(wanted);
    Path path = wanted;
    for (int attempt = 1; ; attempt++) {
      FileChannel channel = take(path);
      if (channel != null) {
        if (attempt > 1) {
          Log.warn(
              "Another process is writing " + wanted + ", so this one traces to " + path + ".");
        }
        return new TraceFiles(path, channel);
      }
      // Containers that share a volume may share their process id too.
      path =
          tagged(wanted, "-" + ProcessHandle.current().pid() + (attempt > 1 ? "-" + attempt : ""));
    }
  }

  /** An empty, locked file at the path; null if another process has it. */
  private static @Nullable FileChannel take(Path path) throws IOException {
    FileChannel channel = FileChannel.open(path, CREATE, WRITE);
    boolean taken = false;
    try {
      // The sizes differ if another JVM moved this file aside after it was opened here.
      if (!lock(channel) || channel.size() != path.toFile().length()) {
        return null;
      }
      boolean used = channel.size() > 0;
      moveAside(path, used);
      taken = !used;
    } finally {
      if (!taken) {
        channel.close();
      }
    }
    return taken ? channel : take(path);
  }

  private static boolean lock(FileChannel channel) {
    try {
      // Far beyond the contents, because on Windows a lock keeps readers out.
      return channel.tryLock(Long.MAX_VALUE - 1, 1, false) != null;
    } catch (OverlappingFileLockException e) {
      return false;
    } catch (IOException noLocksOnThisFileSystem) {
      return true;
    }
  }

  /** Renames an earlier run's files after the time of their last change, keeping them a set. */
  private static void moveAside(Path path, boolean withCurrent) throws IOException {
    List<String> tags = partTags(path);
    if (withCurrent) {
      tags.add("");
    }
    if (tags.isEmpty()) {
      return;
    }
    String time =
        DateTimeFormatter.ofPattern("-yyyyMMdd-HHmmss")
            .withZone(ZoneOffset.UTC)
            .format(Files.getLastModifiedTime(path).toInstant());
    Path aside = tagged(path, time);
    for (int n = 2; Files.exists(aside) || !partTags(aside).isEmpty(); n++) {
      aside = tagged(path, time + "-" + n);
    }
    for (String tag : tags) {
      Files.move(tagged(path, tag), tagged(aside, tag));
    }
    Log.info(
        "Moved the earlier trace "
            + path
            + " to "
            + tagged(aside, tags.get(tags.size() - 1))
            + ".");
  }

  /** {@code .1}, {@code .2} and so on, for the parts that exist. */
  private static List<String> partTags(Path path) throws IOException {
    String name = name(path);
    int stem = name.length() - ENDING;
    Pattern part =
        Pattern.compile(
            Pattern.quote(name.substring(0, stem))
                + "\\.\\d+"
                + Pattern.quote(name.substring(stem)));
    List<String> tags = new ArrayList<>();
    try (DirectoryStream<Path> siblings = Files.newDirectoryStream(Folders.of(path))) {
      for (Path sibling : siblings) {
        String other = name(sibling);
        if (part.matcher(other).matches()) {
          tags.add(other.substring(stem, other.length() - ENDING));
        }
      }
    }
    return tags;
  }

  private static Path tagged(Path path, String tag) {
    String name = name(path);
    return path.resolveSibling(
        new StringBuilder(name).insert(name.length() - ENDING, tag).toString());
  }

  private static String name(Path path) {
    return requireNonNull(path.getFileName()).toString();
  }

  Path path() {
    return path;
  }

  boolean canRotate() {
    return regular;
  }

  int part() {
    return part;
  }

  /** The bytes in the current file. */
  long size() {
    return size;
  }

  /** Appends whole lines. If they do not fit, the file is left without any of them. */
  void write(ByteBuffer lines) throws IOException {
    if (channel == null) {
      channel = FileChannel.open(path, WRITE, APPEND);
    }
    int length = lines.remaining();
    try {
      while (lines.hasRemaining()) {
        channel.write(lines);
      }
    } catch (IOException e) {
      if (regular && channel.isOpen()) {
        channel.truncate(size);
      }
      throw e;
    }
    size += length;
  }

  /** Begins the next part, and deletes the oldest so that this many files remain. */
  void rotate(int files) throws IOException {
    // If somebody has deleted the file, the trace goes on in a new one.
    if (Files.exists(path)) {
      Files.move(path, tagged(path, "." + part));
    }
    FileChannel finished = requireNonNull(channel);
    channel = FileChannel.open(path, CREATE_NEW, WRITE);
    lock(channel);
    finished.close();
    size = 0;
    part++;
    if (part > files) {
      Path oldest = tagged(path, "." + (part - files));
      awaitDeletion();
      // Deleting a large file takes longer than the writer's queue lasts.
      deleter = Threads.daemon("trace-delete", () -> delete(oldest));
      deleter.start();
    }
  }

  private static void delete(Path part) {
    try {
      Files.deleteIfExists(part);
    } catch (IOException e) {
      if (Log.first("deleting an old part of the trace")) {
        Log.warn(
            "Cannot delete "
                + Folders.explain(e)
                + ". Delete old parts yourself, or they will pile up.");
      }
    }
  }

  private void awaitDeletion() {
    if (deleter != null) {
      Threads.join(deleter, Long.MAX_VALUE);
    }
  }

  void close() throws IOException {
    awaitDeletion();
    if (channel != null) {
      channel.close();
    }
  }
}
