<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android">
  <uses-permission android:name="android.permission.INTERNET" />
  <uses-permission android:name="android.permission.ACCESS_NETWORK_STATE" />
  <uses-permission android:name="android.permission.ACCESS_COARSE_LOCATION" />
  <uses-permission android:name="android.permission.ACCESS_FINE_LOCATION" />

  <!-- The web view looks for a video camera before it opens one. -->
  <queries>
    <intent><action android:name="android.media.action.VIDEO_CAPTURE" /></intent>
  </queries>

  <!-- Dioxus talks to its web view over 127.0.0.1, which the network configuration allows. -->
  <application
    android:label="Sizeup"
    android:icon="@mipmap/ic_launcher"
    android:theme="@style/AppTheme"
    android:networkSecurityConfig="@xml/network_security_config"
    android:allowBackup="false"
    android:allowNativeHeapPointerTagging="false"
    android:extractNativeLibs="true"
    android:supportsRtl="true">
    <!-- Dioxus can run only once in a process, so the activity is never doubled or made anew. -->
    <activity
      android:name="dev.dioxus.main.MainActivity"
      android:launchMode="singleTask"
      android:configChanges="colorMode|density|fontScale|fontWeightAdjustment|keyboard|keyboardHidden|layoutDirection|locale|mcc|mnc|navigation|orientation|screenLayout|screenSize|smallestScreenSize|touchscreen|uiMode"
      android:windowSoftInputMode="adjustResize"
      android:exported="true">
      <meta-data android:name="android.app.lib_name" android:value="main" />
      <intent-filter>
        <category android:name="android.intent.category.LAUNCHER" />
        <action android:name="android.intent.action.MAIN" />
      </intent-filter>
      <intent-filter>
        <data android:scheme="sizeup" />
        <category android:name="android.intent.category.BROWSABLE" />
        <category android:name="android.intent.category.DEFAULT" />
        <action android:name="android.intent.action.VIEW" />
      </intent-filter>
    </activity>
  </application>
</manifest>
