package dev.eventweaver.agent.source.check.sense;

import dev.eventweaver.agent.source.check.heap.Layouts;
import dev.eventweaver.agent.source.check.heap.Peek;
import dev.eventweaver.agent.source.check.observe.Lookout;
import dev.eventweaver.agent.source.check.observe.Observation;
import dev.eventweaver.agent.source.check.observe.Sense;
import dev.eventweaver.agent.support.jvm.Classes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;

/** All the senses of one check. What they learn of the application goes when they do. */
public final class Senses {
  private final Aftermath aftermath = new Aftermath();
  private final List<Sense> all = new ArrayList<>();

  /**
   * The predicate says whether a thread local is carried to workers, in a delivery's application.
   */
  public Senses(Lookout lookout, BiPredicate<ThreadLocal<?>, Observation> carried) {
    Layouts layouts = new Layouts();
    Peek peek = layouts.peek();
    Sessions sessions = new Sessions(peek);
    Singletons beans = new Singletons(peek);
    Mutations mutations = new Mutations(lookout, layouts, sessions, beans, aftermath);
    all.add(mutations);
    all.add(new ThreadLocals(lookout, layouts, mutations, carried));
    all.add(new ScopedValues(lookout, peek));
    all.add(new Enlistments(lookout, peek));
    // A trimmed runtime may have no JDBC.
    if (Classes.find("java.sql.Statement", Senses.class.getClassLoader()) != null) {
      all.add(new Jdbc(lookout));
      all.add(new Persistence(lookout, layouts, sessions, beans));
    }
  }

  public List<Sense> all() {
    return all;
  }

  /** Looks for changes to the events that were delivered lately, and lets go of the older ones. */
  public void sweep() {
    aftermath.sweep();
  }
}
