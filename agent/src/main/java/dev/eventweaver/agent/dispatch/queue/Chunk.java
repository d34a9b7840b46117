package dev.eventweaver.agent.dispatch.queue;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Consecutive jobs of one lane. Another core has made them, and to fetch a job from there takes as
 * long as a quick listener runs. Jobs in an array, unlike linked ones, can be fetched all at once.
 */
final class Chunk {
  /** Most strands have one job, so the first chunk is small. */
  private static final int FIRST = 2;

  private static final int LATER = 32;

  /** The position before that of its first job. */
  final long before;

  /** A job that is done is taken out, since it holds the event. */
  final @Nullable Job[] jobs;

  int size;
  @Nullable Chunk next;

  /** Written so that the compiler keeps the reads of {@link #fetch}. */
  @SuppressWarnings("UnusedVariable")
  private int fetched;

  Chunk(long before, boolean first) {
    this.before = before;
    jobs = new Job[first ? FIRST : LATER];
  }

  boolean isFull() {
    return size == jobs.length;
  }

  /** The index of the job that follows this many of the lane's. */
  int indexAfter(long finished) {
    return (int) (finished - before);
  }

  void fetch(int from) {
    int sum = 0;
    for (int i = from; i < size; i++) {
      sum += requireNonNull(jobs[i]).fetch();
    }
    fetched = sum;
  }

  void run(int index, Progress progress) {
    progress.begin(before + index + 1);
    requireNonNull(jobs[index]).runInTurn();
    jobs[index] = null;
  }

  /** The last job of a strand, here or in the chunks that follow. */
  @Nullable Job lastOf(Object strand) {
    Job found = null;
    for (Chunk chunk = this; chunk != null; chunk = chunk.next) {
      for (Job job : chunk.jobs) {
        found = job != null && job.strand.equals(strand) ? job : found;
      }
    }
    return found;
  }
}
