//! The installed app.

fn main() {
    sizeup_mobile::run_native();
}
