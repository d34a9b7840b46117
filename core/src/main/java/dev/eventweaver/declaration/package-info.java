/** What a class's annotations and interfaces say of how it listens. Internal. */
@NullMarked
package dev.eventweaver.declaration;

import org.jspecify.annotations.NullMarked;
