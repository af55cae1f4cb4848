//! Saving to links, pipes, devices and files with a mode. Each is made in the test's own folder.
#![cfg(target_os = "linux")]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;
use std::process::{Command, Stdio};

use cotejo::prelude::*;

use crate::saving::{COMPARE, assert_refused, refusal, rows, trained};

fn make_pipe(path: &Path) {
    assert!(Command::new("mkfifo").arg(path).status().unwrap().success());
}

#[test]
fn a_link_to_an_input_or_to_the_other_output_is_refused() {
    let (workspace, table, model) = trained(["no", "yes"]);
    fs::create_dir_all(workspace.path("a/b")).unwrap();
    for (link, target) in [
        ("link.csv", "in.csv"),
        ("deep", "a/b"),
        ("later", "r.html"),
        ("loop", "loop"),
    ] {
        symlink(target, workspace.path(link)).unwrap();
    }
    for (line, named) in [
        ("predict m.json in.csv --out link.csv", "overwrite"),
        ("predict m.json link.csv --out in.csv", "overwrite"),
        ("predict m.json in.csv --out deep/../../in.csv", "overwrite"),
        ("predict m.json in.csv --out x/../link.csv", "overwrite"),
        ("predict m.json in.csv --out x/../loop", "symbolic links"),
        (
            &format!("{COMPARE} --save later --report r.html"),
            "same file",
        ),
    ] {
        assert!(refusal(&workspace, line).contains(named), "{line}");
    }
    let predictions = model.predict(&table).unwrap();
    assert_refused(
        predictions.save_csv(workspace.path("link.csv")),
        "overwrite",
    );
    assert_eq!(workspace.read("in.csv"), rows(["no", "yes"]));
}

#[test]
fn a_link_stays_a_link_and_its_file_keeps_its_mode_and_owner() {
    let (workspace, _, model) = trained(["no", "yes"]);
    let (link, file) = (workspace.path("latest"), workspace.path("models/1.json"));
    symlink("models/1.json", &link).unwrap();
    model.save(&link).unwrap();
    // Only the administrator can give a file away.
    _ = chown(&file, Some(1234), Some(1234));
    for mode in [0o600, 0o664] {
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, Permissions::from_mode(mode)).unwrap();
        let access = || {
            fs::metadata(&file)
                .map(|it| (it.mode(), it.uid(), it.gid()))
                .unwrap()
        };
        let before = access();
        model.save(&link).unwrap();
        assert!(link.is_symlink() && Model::load(&file).is_ok());
        assert_eq!(access(), before);
    }
    assert_eq!(fs::read_dir(workspace.path("models")).unwrap().count(), 1);
}

#[test]
fn a_read_only_file_is_refused_until_it_is_made_writable() {
    let (workspace, _, model) = trained(["no", "yes"]);
    let set_mode = |mode| fs::set_permissions(workspace.path("kept"), Permissions::from_mode(mode));
    workspace.write("kept", "old");
    set_mode(0o444).unwrap();
    assert_refused(model.save(workspace.path("kept")), "read-only");
    assert!(refusal(&workspace, "predict m.json in.csv --out kept").contains("read-only"));
    assert_eq!(workspace.read("kept"), "old");
    set_mode(0o644).unwrap();
    model.save(workspace.path("kept")).unwrap();
}

#[test]
fn a_pipe_is_written_through() {
    let (workspace, ..) = trained(["no", "yes"]);
    let pipe = workspace.path("pipe");
    make_pipe(&pipe);
    let reader = std::thread::spawn(move || fs::read_to_string(pipe).unwrap());
    let reply = workspace.run("predict m.json in.csv --out pipe");
    assert_eq!(reply.code, Some(0), "{}", reply.err);
    assert!(
        fs::metadata(workspace.path("pipe"))
            .unwrap()
            .file_type()
            .is_fifo()
    );
    assert_eq!(
        reader.join().unwrap(),
        workspace.run("predict m.json in.csv").out
    );
}

#[test]
fn a_socket_is_refused_before_the_work() {
    let (workspace, ..) = trained(["no", "yes"]);
    let _socket = std::os::unix::net::UnixListener::bind(workspace.path("socket")).unwrap();
    assert!(refusal(&workspace, &format!("{COMPARE} --save socket")).contains("Cannot write"));
}

#[test]
fn a_file_that_is_open_as_stdout_keeps_what_it_held() {
    let (workspace, ..) = trained(["no", "yes"]);
    symlink("/proc/self/fd/1", workspace.path("stdout")).unwrap();
    workspace.write("log", "earlier\n");
    let log = File::options().append(true).open(workspace.path("log"));
    let mut command = workspace.command("predict m.json in.csv --out stdout");
    assert!(
        command
            .stdout(log.unwrap())
            .output()
            .unwrap()
            .status
            .success()
    );
    let printed = workspace.run("predict m.json in.csv --out stdout").out;
    assert_eq!(printed.lines().count(), 61);
    assert_eq!(workspace.read("log"), format!("earlier\n{printed}"));
}

#[test]
fn every_save_that_fails_after_the_work_is_reported() {
    for (blocked, written) in [
        (&["new.json", "r.html"][..], None),
        (&["new.json"], Some("r.html")),
    ] {
        let (workspace, ..) = trained(["no", "yes"]);
        make_pipe(&workspace.path("slow"));
        let mut command = workspace
            .command("compare slow --target y --models tree --save new.json --report r.html");
        let child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn();
        // The pipe opens once the command has checked its outputs and starts to read.
        let mut input = File::create(workspace.path("slow")).unwrap();
        for name in blocked {
            fs::create_dir(workspace.path(name)).unwrap();
        }
        std::io::copy(&mut rows(["no", "yes"]).as_bytes(), &mut input).unwrap();
        drop(input);
        let output = child.unwrap().wait_with_output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_eq!(
            said.matches("Cannot write").count(),
            blocked.len(),
            "{said}"
        );
        assert!(written.is_none_or(|name| workspace.path(name).is_file()));
    }
}

#[test]
fn a_terminal_gets_no_control_characters_but_a_pipe_gets_exact_labels() {
    let labels = ["a\u{1b}[2Jb", "c\u{9b}\u{7}\u{202e}d"];
    let (workspace, ..) = trained(labels);
    let piped = workspace.run("predict m.json in.csv").out;
    assert!(labels.iter().all(|label| piped.contains(label)));
    for line in [
        "predict m.json in.csv",
        COMPARE,
        &format!("{COMPARE} --json"),
    ] {
        // `script` runs a command in a terminal of its own.
        let mut script = Command::new("script");
        script.args(["-qec", &format!("\"$COTEJO\" {line}"), "typescript"]);
        script
            .env("COTEJO", env!("CARGO_BIN_EXE_cotejo"))
            .env("SHELL", "/bin/sh");
        let output = script.current_dir(workspace.path("")).output().unwrap();
        let shown = String::from_utf8(output.stdout)
            .unwrap()
            .replace("\r\n", "");
        assert!(
            output.status.success() && shown.contains("[2Jb"),
            "{shown:?}"
        );
        assert!(
            !shown.contains(char::is_control) && !shown.contains('\u{202e}'),
            "{shown:?}"
        );
    }
}
