package dev.errand.payloads.named

data class Guest(val name: String, val isAdmin: Boolean = false)
