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

  /** A run of lines and the range of its trees, by which a later pass avoids parsing most. */
  private static final class Block {
    final Part part;
    int lines;
    long minRoot = Long.MAX_VALUE;
    long maxRoot;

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
    TraceDefects defects = new TraceDefects();
    defects.missingParts(header().part() - parts.size());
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
          block.minRoot = Math.min(block.minRoot, step.root());
          block.maxRoot = Math.max(block.maxRoot, step.root());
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

  /** Visits every step again. */
  public void replay(Visitor<Step> visitor) throws IOException {
    replayBlocks(block -> true, visitor);
  }

  /** Visits the steps of these causal trees again. */
  public void replayTrees(NavigableSet<Long> roots, Visitor<Step> visitor) throws IOException {
    replayBlocks(
        block -> {
          Long root = roots.ceiling(block.minRoot);
          return root != null && root <= block.maxRoot;
        },
        step -> {
          if (roots.contains(step.root())) {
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
