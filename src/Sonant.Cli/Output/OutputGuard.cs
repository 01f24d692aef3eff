using System.CommandLine;
using System.CommandLine.Parsing;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Cli.Options;
using Sonant.IO;

namespace Sonant.Cli.Output;

/// <summary>
/// The checks, made before the work is done, that keep a command from destroying a user's files or from computing a result that
/// it could not save. <see cref="ReplacementGuard"/> then checks each file as it is written. <see cref="PathOption"/> tells which
/// paths are inputs and which are outputs.
/// </summary>
internal static class OutputGuard
{
    // The tables that say what a Kaldi data folder holds. Its transcripts are an input only to the commands that read them.
    private static readonly string[] KaldiTables = ["wav.scp", "segments", "utt2spk", "spk2utt"];

    /// <summary>
    /// Refuses any output that the command line also names as an input, or that is of a <see cref="ProtectedKind"/> which the
    /// command does not write. Every command gets this check.
    /// </summary>
    public static void CheckAll(ParseResult parsed)
    {
        string[] inputs = [.. NamedInputs(parsed)];
        string[] folders = [.. inputs.Where(Directory.Exists)];
        Protect(parsed, [.. inputs, .. folders.SelectMany(folder => KaldiTables.Select(table => Path.Join(folder, table)))]);
        foreach (PathOption output in PathOption.GivenIn(parsed, PathRole.Output))
        {
            string path = parsed.GetRequiredValue(output);
            if (AtomicFile.IsDevice(path) || FileIdentity.VersionOf(path) is null)
            {
                continue;
            }

            var head = FileHead.Read(path);
            if (head.IsRecording && folders.Any(folder => IsWithin(path, folder)))
            {
                throw WouldReplaceInput(output, path);
            }

            string command = parsed.CommandResult.Command.Name;
            if (ProtectedKind.Of(head) is { } kind && !(output.IsMain && kind.Commands.Contains(command)))
            {
                throw kind.Refusal(path);
            }
        }
    }

    /// <summary>Refuses an output file that cannot be written.</summary>
    public static void CheckFile(ParseResult parsed, PathOption output)
    {
        if (parsed.GetValue(output) is { } path)
        {
            AtomicFile.EnsureWritable(path);
        }
    }

    /// <summary>Refuses a second output file as <see cref="CheckFile"/> does, and also if it is the main output.</summary>
    public static void CheckExtraFile(ParseResult parsed, PathOption extraOutput, PathOption mainOutput)
    {
        CheckFile(parsed, extraOutput);
        RequireDifferentFiles(parsed, mainOutput, extraOutput);
    }

    /// <summary>
    /// Checks the output of a format that has a file for each recording. Several results need a folder, and the folder or the
    /// single file must be writable.
    /// </summary>
    public static void CheckPerRecording(string? path, AnnotationFormatRow format, bool hasSeveralResults)
    {
        bool hasFileExtension = AnnotationFormatTable.Default.FindWritableByExtension(path ?? "") is not null;
        if (hasSeveralResults && !Directory.Exists(path) && (path is null || File.Exists(path) || hasFileExtension))
        {
            throw new UsageException($"A {format.Extensions[0]} file holds one recording; name a folder for them with -o.");
        }

        if (path is null)
        {
            return;
        }

        if (format.OwnsExtensionOf(path) && !Directory.Exists(path))
        {
            AtomicFile.EnsureWritable(path);
        }
        else if (File.Exists(path))
        {
            throw new InputException(path, $"this is a file, and {format.Extensions[0]} files need a folder", "name a folder");
        }
        else
        {
            AtomicFile.EnsureFolderWritable(path);
        }
    }

    /// <summary>Whether a path has the extension of a format that has a file for each recording.</summary>
    public static bool HasPerRecordingExtension(string path) =>
        AnnotationFormatTable.Default.FindWritableByExtension(path) is { WritesFilePerRecording: true };

    /// <summary>Refuses any output that is one of these inputs, which the command line does not name itself.</summary>
    public static void ProtectInputs(ParseResult parsed, IEnumerable<string> inputs)
    {
        // With --text, a transcript that lies beside the recording is not used. It may be the result of the last run.
        bool ignoresTranscripts = parsed.CommandResult.Children.Any(child => child is OptionResult { Option.Name: "--text" });
        Protect(parsed, [.. inputs.Where(input => !ignoresTranscripts || AudioFormats.HasAudioExtension(input)).Distinct()]);
    }

    /// <summary>Refuses two options that would write the same file.</summary>
    public static void RequireDifferentFiles(ParseResult parsed, PathOption first, PathOption second)
    {
        if (parsed.GetValue(first) is { } firstPath
            && parsed.GetValue(second) is { } secondPath
            && FileIdentity.AreSame(firstPath, secondPath))
        {
            throw new UsageException($"{first.Name} and {second.Name} name the same file; give each its own.");
        }
    }

    /// <summary>Refuses to replace a file that is not empty, unless it is of the kind that is about to be written.</summary>
    /// <param name="path">The output file.</param>
    /// <param name="isOfKind">Tests an existing file, given its path.</param>
    /// <param name="kind">What the message calls that kind, such as "a model".</param>
    public static void ReplaceOnly(string path, Func<string, bool> isOfKind, string kind)
    {
        if (!AtomicFile.IsDevice(path) && FileIdentity.VersionOf(path) is not null && !isOfKind(path))
        {
            throw new InputException(path, $"this file exists and is not {kind}, so it is kept", "give -o another name");
        }
    }

    /// <summary>Fails a run in which every input was skipped, so that it does not replace an earlier output.</summary>
    public static void RequireResults(int resultCount)
    {
        if (resultCount == 0)
        {
            throw new InputException("the input", "no utterance could be processed", "mend the problems named above");
        }
    }

    /// <summary>Whether an output is taken for a folder: it is one, or it is a new name without an extension.</summary>
    public static bool IsFolder(string path) => Directory.Exists(path) || !(Path.HasExtension(path) || File.Exists(path));

    // The positional arguments, and the paths of the options that are read.
    private static IEnumerable<string> NamedInputs(ParseResult parsed) =>
        parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens.Select(token => token.Value))
            .Concat(PathOption.PathsIn(parsed, PathRole.Input))
            .Concat(PathOption.PathsIn(parsed, PathRole.Cache));

    private static void Protect(ParseResult parsed, string[] inputs)
    {
        ReplacementGuard.Current?.AddInputs(inputs);
        foreach (PathOption output in PathOption.GivenIn(parsed, PathRole.Output))
        {
            string path = parsed.GetRequiredValue(output);
            if (FileIdentity.IsAmong(path, inputs))
            {
                throw WouldReplaceInput(output, path);
            }
        }
    }

    private static bool IsWithin(string path, string folder) => FileIdentity.RealPath(path)
        .StartsWith(FileIdentity.RealPath(folder) + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private static UsageException WouldReplaceInput(PathOption output, string path) =>
        new($"The output would replace the input '{path}'; give {output.Aliases.FirstOrDefault(output.Name)} another name.");
}
