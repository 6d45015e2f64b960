package dev.errand.payloads.unnamed

import com.fasterxml.jackson.annotation.JsonTypeInfo

data class User(val isAdmin: Boolean = false)

data class Team(val members: List<User> = emptyList())

data class Parcel(val xCoord: Int, val label: String, val isFragile: Boolean, val carrier: String = "post")

/** Jackson carries this one without the module. */
data class Settings(var isActive: Boolean = false, val theme: String = "light") {
    val shout: String by lazy { theme.uppercase() }
}

@JvmInline
value class Cents(val amount: Long)

data class Price(val cents: Cents = Cents(0)) {
    companion object {
        @JvmStatic
        fun of(amount: Long) = Price(Cents(amount))
    }
}

@JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
sealed interface Tagged {
    data class Note(val text: String) : Tagged
}

sealed interface Untagged {
    data class Note(val text: String) : Untagged
}

data class Message(val body: Untagged)
