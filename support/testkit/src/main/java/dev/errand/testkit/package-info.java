/** Tests an application's tasks on the real engine, in memory and in virtual time. */
@NullMarked
package dev.errand.testkit;

import org.jspecify.annotations.NullMarked;
