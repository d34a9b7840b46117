package dev.eventweaver.agent.source.spring.points;

import dev.eventweaver.agent.engine.Source;

/** The source for one copy of Spring. Its constructor takes the {@link SpringSupport}. */
public interface SpringSource extends Source {
  /** What happens at a join point, which is woven into this class. */
  Binding bind(Point point, Class<?> woven);

  /** Holds an object for as long as this copy of Spring lives and the agent is attached. */
  void keep(Object object);

  /** Finds the contexts that were started before the agent came, and notes what they own. */
  void catchUp();

  /** Hears of a whole object with Spring's listener types, which a context may yet claim. */
  void constructed(Object listener);

  /** Makes an object hear events, whatever its package, unless a context owns it. */
  void adopt(Object listener);

  /** Gives the hint about listeners that are not beans, if one is still due. */
  void hint();
}
