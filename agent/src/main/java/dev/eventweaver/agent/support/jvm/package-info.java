/** Class loaders, threads and JDK internals, in forms that leak nothing. */
@NullMarked
package dev.eventweaver.agent.support.jvm;

import org.jspecify.annotations.NullMarked;
