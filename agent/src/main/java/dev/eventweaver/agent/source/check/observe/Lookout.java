package dev.eventweaver.agent.source.check.observe;

import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Knows which delivery each thread is in, and runs the senses' code so that it never sees itself.
 * It cannot use a thread local, since it is asked from inside {@code ThreadLocal.get}.
 */
public final class Lookout {
  private final WeakIdentityMap<Thread, Post> posts = new WeakIdentityMap<>();

  /** One thread's state, which only that thread touches. */
  static final class Post {
    @Nullable Observation innermost;
    boolean busy;

    /** The time spent in the senses, which publishers would not save by a move. */
    long overhead;

    final List<Failures.Thrown> thrown = new ArrayList<>(0);
  }

  /** Advice for a thread that is in a delivery. */
  public interface Inside {
    /** Returns what to do as the method ends, if anything. */
    @Nullable Ending on(Observation innermost, Object self, @Nullable Object first)
        throws Exception;
  }

  /** Advice for any other thread. It may be called from the agent's own code. */
  public interface Outside {
    @Nullable Exit on(Object self, @Nullable Object first) throws Exception;
  }

  /** The second half of advice. */
  public interface Ending {
    void on(@Nullable Object result, @Nullable Throwable thrown) throws Exception;
  }

  interface Work {
    void run() throws Exception;
  }

  /** Loads what the advice needs to find out that it has nothing to do. */
  public Lookout() {
    posts.get(Thread.currentThread());
    post();
  }

  Post post() {
    Post post = existingPost();
    return post != null ? post : posts.putIfAbsent(Thread.currentThread(), new Post());
  }

  @Nullable Post existingPost() {
    return posts.get(Thread.currentThread());
  }

  public Advice advice(Inside inside) {
    return advice(inside, (self, first) -> null);
  }

  public Advice advice(Inside inside, Outside outside) {
    return (self, first, second) -> {
      Post post = existingPost();
      if (self == null || (post != null && post.busy)) {
        return null;
      }
      Observation innermost = post == null ? null : post.innermost;
      if (post == null || innermost == null) {
        return outside.on(self, first);
      }
      long start = System.nanoTime();
      post.busy = true;
      try {
        Ending ending = inside.on(innermost, self, first);
        return ending == null ? null : new Guarded(post, innermost, ending);
      } catch (Throwable fault) {
        failed(innermost, fault);
        return null;
      } finally {
        post.busy = false;
        post.overhead += System.nanoTime() - start;
      }
    };
  }

  /** Runs a sense's work on a delivery's thread, unseen by all advice. */
  static void quietly(Post post, Observation delivery, Work work) {
    boolean was = post.busy;
    post.busy = true;
    try {
      work.run();
    } catch (Throwable fault) {
      failed(delivery, fault);
    } finally {
      post.busy = was;
    }
  }

  private static void failed(Observation innermost, Throwable fault) {
    String why =
        fault instanceof NoSuchFieldException || fault instanceof NoSuchMethodException
            ? "it uses a version of a library that the check cannot see into, which lacks "
                + fault.getMessage()
            : "the check failed while watching it, with a " + fault.getClass().getName();
    for (Observation each : innermost.chain()) {
      each.dossier().doubt(why);
    }
    Log.fault("checking a listener", fault);
  }

  private static final class Guarded extends Exit {
    private final Post post;
    private final Observation delivery;
    private final Ending ending;

    Guarded(Post post, Observation delivery, Ending ending) {
      this.post = post;
      this.delivery = delivery;
      this.ending = ending;
    }

    @Override
    protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
      long start = System.nanoTime();
      quietly(post, delivery, () -> ending.on(result, thrown));
      post.overhead += System.nanoTime() - start;
      return result;
    }
  }
}
