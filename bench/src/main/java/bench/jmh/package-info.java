/** The JMH benchmarks. Each checks afterwards that every delivery took place. */
@NullMarked
package bench.jmh;

import org.jspecify.annotations.NullMarked;
