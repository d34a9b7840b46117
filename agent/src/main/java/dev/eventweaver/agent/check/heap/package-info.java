/** Reads and compares the application's objects without running their code. */
@NullMarked
package dev.eventweaver.agent.check.heap;

import org.jspecify.annotations.NullMarked;
