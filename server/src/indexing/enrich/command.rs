//! A program that reads records as NDJSON, and prints their further fields the same way.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use facetry::search::Record;
use serde_json::Value;
use wait_timeout::ChildExt;

use super::{Ask, MAX_ANSWER_BYTES};

pub(super) fn asker<'a>(words: &'a [String], folder: &'a Path, timeout: Duration) -> Ask<'a> {
    Box::new(move |records| {
        let input =
            records.iter().map(|record| format!("{}\n", Value::from((*record).clone()))).collect();
        let output = run(words, folder, input, timeout)
            .map_err(|reason| format!("{}: {reason}", words[0]))?;
        let values = serde_json::Deserializer::from_slice(&output)
            .into_iter::<Value>()
            .collect::<Result<Vec<_>, _>>();
        let values = values
            .map_err(|error| format!("{} printed something other than JSON: {error}", words[0]))?;
        let items = values
            .into_iter()
            .flat_map(|value| if let Value::Array(items) = value { items } else { vec![value] });
        Ok(items.filter_map(|item| serde_json::from_value::<Record>(item).ok()).collect())
    })
}

/// No shell is involved, and records are only ever on standard input.
fn run(
    words: &[String],
    folder: &Path,
    input: String,
    timeout: Duration,
) -> Result<Vec<u8>, String> {
    let in_folder =
        std::path::absolute(folder.join(&words[0])).ok().filter(|_| words[0].contains('/'));
    let mut command = Command::new(in_folder.unwrap_or_else(|| words[0].clone().into()));
    let started = command
        .args(&words[1..])
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn();
    let mut child = started.map_err(|error| format!("cannot be started: {error}"))?;
    let (stdin, stdout, (sender, printed)) =
        (child.stdin.take(), child.stdout.take(), mpsc::channel());
    // Threads that nobody waits for: a process that the program started may keep the pipes open.
    std::thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
    std::thread::spawn(move || {
        let mut output = Vec::new();
        _ = stdout.map(|stdout| stdout.take(MAX_ANSWER_BYTES).read_to_end(&mut output));
        sender.send(output)
    });
    let too_slow = || format!("gave no whole answer within {} s", timeout.as_secs());
    match child.wait_timeout(timeout).map_err(|error| error.to_string())? {
        Some(status) if status.success() => printed.recv_timeout(timeout).map_err(|_| too_slow()),
        Some(status) => Err(format!("ended with {status}")),
        None => {
            _ = child.kill().and_then(|()| child.wait());
            Err(too_slow())
        }
    }
}
