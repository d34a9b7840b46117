/** The source for core. It is loaded once for each copy of core, as that copy's guest. */
@NullMarked
package dev.eventweaver.agent.source.core;

import org.jspecify.annotations.NullMarked;
