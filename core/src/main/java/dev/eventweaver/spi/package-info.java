/**
 * What core offers to the agent. Applications have no use for it.
 *
 * <p>An agent works with whichever version of core it finds, so these types only ever gain default
 * methods.
 */
@NullMarked
package dev.eventweaver.spi;

import org.jspecify.annotations.NullMarked;
