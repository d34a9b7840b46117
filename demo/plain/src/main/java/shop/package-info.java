/** A shop whose parts know each other only through events. */
@NullMarked
package shop;

import org.jspecify.annotations.NullMarked;
