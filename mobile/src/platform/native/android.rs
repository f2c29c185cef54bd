//! What Android must be asked through JNI: the app's folder, its deep link, the camera and Downloads.
//!
//! The web view's own way to the camera needs a `FileProvider`, whose XML resource `dx` cannot
//! package. So the camera writes to an entry in the media store, which is read and then deleted.

use std::{path::PathBuf, time::Duration};

use dioxus_desktop::wry::prelude::dispatch;
use futures::{channel::oneshot, executor::block_on};
use futures_timer::Delay;
use jni::{
    JNIEnv,
    errors::Result as Java,
    objects::{GlobalRef, JObject, JString, JValue},
};

const URI: &str = "Landroid/net/Uri;";
const STRING: &str = "Ljava/lang/String;";
const INTENT: &str = "Landroid/content/Intent;";
const GRANT_READ_AND_WRITE: i32 = 3;
const CAMERA_CHECK: Duration = Duration::from_millis(300);
const CHUNK_BYTES: i32 = 256 * 1024;

/// Runs on the activity's thread. A Java exception becomes an error, and is cleared.
async fn ask<T: Send + 'static>(
    work: impl FnOnce(&mut JNIEnv<'_>, &JObject<'_>) -> Java<T> + Send + 'static,
) -> Result<T, String> {
    let (answer, answered) = oneshot::channel();
    dispatch(move |env, activity, _| {
        let outcome = env.with_local_frame(16, |env| work(env, activity));
        let _ = env.exception_clear();
        let _ = answer.send(outcome.map_err(|cause| cause.to_string()));
    });
    answered.await.map_err(|cause| cause.to_string())?
}

/// Calls a method that takes nothing and returns an object of this class.
fn get<'a>(env: &mut JNIEnv<'a>, of: &JObject<'_>, method: &str, class: &str) -> Java<JObject<'a>> {
    env.call_method(of, method, format!("(){class}"), &[])?.l()
}

fn text(env: &mut JNIEnv<'_>, of: &JObject<'_>, method: &str) -> Java<Option<String>> {
    let text = JString::from(get(env, of, method, STRING)?);
    Ok(if text.is_null() { None } else { Some(env.get_string(&text)?.into()) })
}

fn resolver<'a>(env: &mut JNIEnv<'a>, activity: &JObject<'_>) -> Java<JObject<'a>> {
    get(env, activity, "getContentResolver", "Landroid/content/ContentResolver;")
}

/// Left out of cloud backups: it holds private answers, and a restored copy would be a second phone
/// with this one's identity.
pub(super) fn data_folder() -> Option<PathBuf> {
    let path = ask(|env, activity| {
        let folder = get(env, activity, "getNoBackupFilesDir", "Ljava/io/File;")?;
        text(env, &folder, "getAbsolutePath")
    });
    block_on(path).ok()?.map(PathBuf::from)
}

/// Each link is given once. `MainActivity.kt` keeps the intent up to date.
pub(super) async fn take_link() -> Option<String> {
    let link = ask(|env, activity| {
        let intent = get(env, activity, "getIntent", INTENT)?;
        let link = text(env, &intent, "getDataString")?;
        env.call_method(
            &intent,
            "setData",
            format!("({URI}){INTENT}"),
            &[(&JObject::null()).into()],
        )?;
        Ok(link)
    });
    link.await.ok()?
}

/// `None` if the user came back without one.
pub(super) async fn take_photo() -> Result<Option<Vec<u8>>, String> {
    let entry = ask(open_camera).await?;
    let has_focus =
        || ask(|env, activity| env.call_method(activity, "hasWindowFocus", "()Z", &[])?.z());
    for awaited in [false, true] {
        while has_focus().await? != awaited {
            Delay::new(CAMERA_CHECK).await;
        }
    }
    let photo = ask(move |env, activity| collect(env, activity, &entry)).await?;
    Ok(Some(photo).filter(|photo| !photo.is_empty()))
}

/// Makes an empty entry in one of the media store's collections.
fn new_entry<'a>(
    env: &mut JNIEnv<'a>,
    activity: &JObject<'_>,
    collection: &str,
    name: &str,
) -> Java<JObject<'a>> {
    let class = format!("android/provider/MediaStore${collection}");
    let collection = env.get_static_field(class, "EXTERNAL_CONTENT_URI", URI)?.l()?;
    let values = env.new_object("android/content/ContentValues", "()V", &[])?;
    let (column, name) = (env.new_string("_display_name")?, env.new_string(name)?);
    env.call_method(
        &values,
        "put",
        format!("({STRING}{STRING})V"),
        &[(&column).into(), (&name).into()],
    )?;
    let (resolver, insert) =
        (resolver(env, activity)?, format!("({URI}Landroid/content/ContentValues;){URI}"));
    env.call_method(resolver, "insert", insert, &[(&collection).into(), (&values).into()])?.l()
}

/// It goes to Downloads, from where the Files app shares it.
pub(super) async fn save_file(name: String, bytes: Vec<u8>) -> Result<String, String> {
    ask(move |env, activity| {
        let (entry, resolver) =
            (new_entry(env, activity, "Downloads", &name)?, resolver(env, activity)?);
        let open = format!("({URI})Ljava/io/OutputStream;");
        let stream =
            env.call_method(resolver, "openOutputStream", open, &[(&entry).into()])?.l()?;
        let bytes = env.byte_array_from_slice(&bytes)?;
        env.call_method(&stream, "write", "([B)V", &[(&bytes).into()])?;
        env.call_method(&stream, "close", "()V", &[])?;
        Ok(format!("Downloads › {name}"))
    })
    .await
}

fn open_camera(env: &mut JNIEnv<'_>, activity: &JObject<'_>) -> Java<GlobalRef> {
    let name = format!("sizeup-{}.jpg", jiff::Timestamp::now().as_second());
    let entry = new_entry(env, activity, "Images$Media", &name)?;
    let (action, output) =
        (env.new_string("android.media.action.IMAGE_CAPTURE")?, env.new_string("output")?);
    let intent =
        env.new_object("android/content/Intent", format!("({STRING})V"), &[(&action).into()])?;
    let put = format!("({STRING}Landroid/os/Parcelable;){INTENT}");
    env.call_method(&intent, "putExtra", put, &[(&output).into(), (&entry).into()])?;
    env.call_method(
        &intent,
        "addFlags",
        format!("(I){INTENT}"),
        &[JValue::Int(GRANT_READ_AND_WRITE)],
    )?;
    env.call_method(
        activity,
        "startActivityForResult",
        format!("({INTENT}I)V"),
        &[(&intent).into(), JValue::Int(1)],
    )?;
    env.new_global_ref(entry)
}

fn collect(env: &mut JNIEnv<'_>, activity: &JObject<'_>, entry: &JObject<'_>) -> Java<Vec<u8>> {
    let (resolver, mut photo) = (resolver(env, activity)?, Vec::new());
    let open = format!("({URI})Ljava/io/InputStream;");
    match env.call_method(&resolver, "openInputStream", open, &[entry.into()]) {
        Ok(stream) => {
            let (stream, chunk) = (stream.l()?, env.new_byte_array(CHUNK_BYTES)?);
            while let Ok(count) =
                usize::try_from(env.call_method(&stream, "read", "([B)I", &[(&chunk).into()])?.i()?)
            {
                photo.extend(env.convert_byte_array(&chunk)?.into_iter().take(count));
            }
            env.call_method(&stream, "close", "()V", &[])?;
        }
        // The entry has no file until a photo is taken.
        Err(_) => env.exception_clear()?,
    }
    let (delete, none) = (format!("({URI}{STRING}[{STRING})I"), JObject::null());
    if env
        .call_method(&resolver, "delete", delete, &[entry.into(), (&none).into(), (&none).into()])
        .is_err()
    {
        // It stays in the gallery, which is no reason to lose it here.
        env.exception_clear()?;
    }
    Ok(photo)
}
