/** The one class that is defined in the bootstrap loader. */
@NullMarked
package dev.eventweaver.bridge;

import org.jspecify.annotations.NullMarked;
