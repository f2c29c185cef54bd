package dev.dioxus.main

import android.content.Intent

// The web view's classes look for it in this package.
typealias BuildConfig = org.sizeup.app.BuildConfig

class MainActivity : WryActivity() {
    // `android.rs` reads a deep link from the current intent.
    override fun onNewIntent(intent: Intent) {
        super.onNewIntent(intent)
        setIntent(intent)
    }
}
