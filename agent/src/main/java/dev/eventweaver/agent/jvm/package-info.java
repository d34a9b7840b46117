/** Class loaders, threads and JDK internals, in forms that leak nothing. */
@NullMarked
package dev.eventweaver.agent.jvm;

import org.jspecify.annotations.NullMarked;
