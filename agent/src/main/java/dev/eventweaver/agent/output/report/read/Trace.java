package dev.eventweaver.agent.output.report.read;

import dev.eventweaver.agent.output.report.read.Entry.Header;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The files of one run. {@link #scan} reads them once; later passes see the same lines, even while
 * the application goes on writing. Every pass visits a step once: by its final record, or at the
 * end of the pass if it was only seen running.
 */
public final class Trace implements Closeable {
  /** The newest format that this release reads. */
  static final int VERSION = 1;

  private static final int BLOCK_LINES = 4_096;

  /** Takes what a pass finds. */
  public interface Visitor<T> {
    void visit(T item) throws IOException;
  }

  /** The lowest and the highest of some ids. */
  private static final class Range {
    private long min = Long.MAX_VALUE;
    private long max;

    void add(long id) {
      min = Math.min(min, id);
      max = Math.max(max, id);
    }

    boolean holdsAny(NavigableSet<Long> ids) {
      Long id = ids.ceiling(min);
      return id != null && id <= max;
    }
  }

  /** A run of lines and the ids in it, by which a later pass avoids parsing most. */
  private static final class Block {
    final Part part;
    final Range roots = new Range();
    final Range publications = new Range();
    int lines;

    Block(Part part) {
      this.part = part;
    }
  }

  private final List<Part> parts;
  private final Part newest;
  private final DoubleConsumer progress;
  private final EntryParser parser = new EntryParser();
  private final List<Block> blocks = new ArrayList<>();
  private final UnfinishedSteps unended = new UnfinishedSteps();
  private final TraceDefects defects = new TraceDefects();

  /**
   * Opens a trace file with its earlier parts.
   *
   * @param progress hears how much of a pass is done, which is 1 exactly once, at its end
   */
  public Trace(Path file, DoubleConsumer progress) throws IOException {
    this.progress = progress;
    newest = Part.open(file);
    parts = newest.openEarlier();
    parts.add(newest);
  }

  public Header header() {
    return newest.header();
  }

  /** Oldest first. */
  public List<Path> files() {
    return parts.stream().map(Part::path).toList();
  }

  /** The first pass: visits every entry, and returns warnings about the files. */
  public List<String> scan(Visitor<Entry> visitor) throws IOException {
    defects.missingParts(missingParts());
    for (Part part : parts) {
      Lines lines = new Lines(part.path(), part.channel());
      Block block = null;
      while (lines.next()) {
        if (block == null || block.lines == BLOCK_LINES) {
          block = new Block(part);
          blocks.add(block);
          showProgress(part);
        }
        Entry entry = parser.parse(lines);
        defects.check(entry, lines);
        block.lines++;
        if (entry instanceof Step step) {
          block.roots.add(step.root());
          block.publications.add(step.publication());
        } else if (entry instanceof Header other
            && !other.equals(part.header())
            && !other.isOfSameRun(header())) {
          throw new TraceException(
              lines.place() + " starts another run, whose ids would clash. Split the file there.");
        }
        if (entry != null && (!(entry instanceof Step step) || unended.take(step))) {
          visitor.visit(entry);
        }
      }
      defects.endOf(part, part.equals(newest));
    }
    for (Step step : unended.steps()) {
      visitor.visit(step);
    }
    progress.accept(1);
    return defects.warnings();
  }

  /** How many earlier parts are not there. */
  public long missingParts() {
    return header().part() - parts.size();
  }

  /**
   * After {@link #scan}: why the files that are there may lack a record, or null if they are whole.
   */
  public @Nullable String loss() {
    return defects.loss();
  }

  /** Visits every step again. */
  public void replay(Visitor<Step> visitor) throws IOException {
    replayBlocks(block -> true, visitor);
  }

  /** Visits the steps of these causal trees again. */
  public void replayTrees(NavigableSet<Long> roots, Visitor<Step> visitor) throws IOException {
    replayBlocks(
        block -> block.roots.holdsAny(roots),
        step -> {
          if (roots.contains(step.root())) {
            visitor.visit(step);
          }
        });
  }

  /** Visits these publications and their deliveries again. */
  public void replayPublications(NavigableSet<Long> ids, Visitor<Step> visitor) throws IOException {
    replayBlocks(
        block -> block.publications.holdsAny(ids),
        step -> {
          if (ids.contains(step.publication())) {
            visitor.visit(step);
          }
        });
  }

  private void replayBlocks(Predicate<Block> wanted, Visitor<Step> visitor) throws IOException {
    for (Part part : parts) {
      Lines lines = new Lines(part.path(), part.channel());
      for (Block block : blocks.stream().filter(any -> any.part.equals(part)).toList()) {
        showProgress(part);
        boolean parse = wanted.test(block);
        for (int i = 0; i < block.lines && lines.next(); i++) {
          if (parse && parser.parse(lines) instanceof Step step && step.running() == null) {
            visitor.visit(step);
          }
        }
      }
    }
    for (Step step : unended.steps()) {
      visitor.visit(step);
    }
    progress.accept(1);
  }

  private void showProgress(Part part) throws IOException {
    double done = part.channel().position() / (part.channel().size() + 1.0);
    progress.accept((parts.indexOf(part) + done) / parts.size());
  }

  @Override
  public void close() throws IOException {
    for (Part part : parts) {
      part.channel().close();
    }
  }
}
