/** Generic types, class hierarchies, calls, and caches that pin no class loader. Internal. */
@NullMarked
package dev.eventweaver.reflect;

import org.jspecify.annotations.NullMarked;
