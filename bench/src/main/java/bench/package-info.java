/** Runs the benchmarks in turn, and prints each result as a ratio to its peer in the same run. */
@NullMarked
package bench;

import org.jspecify.annotations.NullMarked;
