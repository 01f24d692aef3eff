using System.CommandLine;
using Sonant.Cli.Options;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Cli.Output;

/// <summary>
/// Sees every file that a command is about to put at one of its outputs, or into an output folder. It refuses to replace an input
/// or a <see cref="ProtectedKind"/>, and backs up whatever else is not an unedited result. <see cref="OutputGuard"/> makes those
/// checks that are possible before the work is done.
/// </summary>
internal sealed class ReplacementGuard(ParseResult parsed, Terminal terminal) : IReplacementGuard
{
    private readonly string[] outputs = [.. PathOption.PathsIn(parsed, PathRole.Output).Select(Path.GetFullPath)];
    private readonly HashSet<string> inputs = [];
    private readonly Lock gate = new();

    // The inputs by size and time, so that each file of an output folder is compared with few of them.
    private ILookup<(long, DateTime)?, string>? inputsByVersion;
    private HashSet<string>? inputNames;

    /// <summary>The guard of the command that is running.</summary>
    public static ReplacementGuard? Current => AtomicFile.Guard as ReplacementGuard;

    /// <summary>The file that was written last.</summary>
    public string? LastWritten { get; private set; }

    /// <summary>Adds files that the command reads.</summary>
    public void AddInputs(IEnumerable<string> files)
    {
        lock (gate)
        {
            inputs.UnionWith(files);
            inputsByVersion = null;
            inputNames = null;
        }
    }

    public void BeforeReplacing(string path, string newFile)
    {
        lock (gate)
        {
            LastWritten = path;
            if (!IsOutput(path))
            {
                return;
            }

            // The savers of TextGrids and ELAN documents put a result beside any file that they did not write.
            var newHead = FileHead.Read(newFile);
            if (newHead.IsPerRecordingAnnotation && OutputGuard.HasPerRecordingExtension(path))
            {
                return;
            }

            ProtectedKind? newKind = ProtectedKind.Of(newHead);
            if (FileIdentity.VersionOf(path) is not null)
            {
                ProtectExisting(path, newFile, newKind);
            }

            if (newKind is null)
            {
                ResultStamp.Write(newFile);
            }
        }
    }

    private static bool HaveSameContent(string first, string second) =>
        FileIdentity.VersionOf(first)?.Bytes == FileIdentity.VersionOf(second)?.Bytes
        && ResultStamp.HashOf(first).AsSpan().SequenceEqual(ResultStamp.HashOf(second));

    // Renames the file to NAME.bak, NAME.2.bak and so on, unless one of those already has its content. Returns that name.
    private static string BackUp(string file)
    {
        for (int number = 1; ; number++)
        {
            string backup = number == 1 ? $"{file}.bak" : Invariant($"{file}.{number}.bak");
            var existing = new FileInfo(backup);
            if (!Path.Exists(backup) && existing.LinkTarget is null)
            {
                File.Move(file, backup, overwrite: false);
                return backup;
            }

            if (existing.LinkTarget is null && HaveSameContent(file, backup))
            {
                return backup;
            }
        }
    }

    private bool IsOutput(string path)
    {
        string fullPath = Path.GetFullPath(path);
        return outputs.Any(output =>
        {
            string folder = Path.EndsInDirectorySeparator(output) ? output : output + Path.DirectorySeparatorChar;
            return fullPath == output || fullPath.StartsWith(folder, StringComparison.Ordinal);
        });
    }

    private void ProtectExisting(string path, string newFile, ProtectedKind? newKind)
    {
        inputsByVersion ??= inputs.ToLookup(FileIdentity.VersionOf);
        if (FileIdentity.IsAmong(path, inputsByVersion[FileIdentity.VersionOf(path)]))
        {
            throw new InputException(path, "this file is an input, so it is kept", "give the output another name");
        }

        var head = FileHead.Read(path);
        if (ProtectedKind.Of(head) is { } kind)
        {
            if (kind != newKind)
            {
                throw kind.Refusal(path);
            }
        }
        else if (!IsUneditedResult(path, head, newFile) && !HaveSameContent(path, newFile))
        {
            bool isLink = new FileInfo(path).LinkTarget is not null;
            string backup = BackUp(isLink ? FileIdentity.RealPath(path) : path);
            terminal.Instruct($"{path} may be your own work, so it is backed up as {backup}.");
        }
    }

    private bool IsUneditedResult(string path, FileHead head, string newFile)
    {
        inputNames ??= [.. inputs.Select(input => Path.GetFileNameWithoutExtension(input))];
        if (ResultStamp.IsUnedited(path) is { } isUnedited)
        {
            return isUnedited;
        }

        return head.IsFeatureArchive || HtmlReport.IsReportFile(path) || ResultLayout.IsEarlierResult(path, newFile, inputNames);
    }
}
