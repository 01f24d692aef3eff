using System.CommandLine;
using System.CommandLine.Parsing;
using Sonant.Annotations;
using Sonant.Cli.Options;
using Sonant.IO;

namespace Sonant.Cli.Output;

/// <summary>
/// The checks that keep a command from destroying a user's files, or from doing work whose result it could not save. Every rule
/// about what an output may replace belongs here. <see cref="PathOption"/> tells which paths are inputs and which are outputs.
/// </summary>
internal static class OutputGuard
{
    /// <summary>Refuses an output file that cannot be written, or that the command line also names as an input.</summary>
    public static void CheckFile(ParseResult parsed, PathOption output)
    {
        if (parsed.GetValue(output) is { } path)
        {
            ProtectFiles(parsed, output, NamedInputs(parsed));
            AtomicFile.EnsureWritable(path);
        }
    }

    /// <summary>Refuses a second output file as <see cref="CheckFile"/> does, and also if it is the main output.</summary>
    public static void CheckExtraFile(ParseResult parsed, PathOption extraOutput, PathOption mainOutput)
    {
        ProtectFiles(parsed, extraOutput, mainOutput.AllValues(parsed));
        CheckFile(parsed, extraOutput);
        RequireDifferentFiles(parsed, mainOutput, extraOutput);
    }

    /// <summary>Refuses anything but a folder for several results in a format that has a file for each recording.</summary>
    public static void RequireFolder(string? path)
    {
        if (path is null || File.Exists(path) || AnnotationFormatTable.Default.FindWritableByExtension(path) is not null)
        {
            throw new UsageException("A TextGrid holds one utterance; name a folder for them with -o.");
        }
    }

    /// <summary>Refuses any output that is one of these inputs, which the command line does not name itself.</summary>
    public static void ProtectInputs(ParseResult parsed, IEnumerable<string> inputs)
    {
        foreach (PathOption output in PathOption.GivenIn(parsed, PathRole.Output))
        {
            ProtectFiles(parsed, output, inputs);
        }
    }

    /// <summary>Refuses two options that would write the same file.</summary>
    public static void RequireDifferentFiles(ParseResult parsed, PathOption first, PathOption second)
    {
        if (parsed.GetValue(first) is { } firstPath
            && parsed.GetValue(second) is { } secondPath
            && Path.GetFullPath(firstPath) == Path.GetFullPath(secondPath))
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
        if (File.Exists(path) && new FileInfo(path).Length > 0 && !isOfKind(path))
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

    private static void ProtectFiles(ParseResult parsed, PathOption output, IEnumerable<string> files)
    {
        string? path = parsed.GetValue(output);
        if (File.Exists(path) && files.Where(File.Exists).Select(ResolveLinks).Contains(ResolveLinks(path)))
        {
            string shortestName = output.Aliases.FirstOrDefault(output.Name);
            throw new UsageException($"The output would replace the input '{path}'; give {shortestName} another name.");
        }
    }

    private static string ResolveLinks(string file)
    {
        string fullPath = Path.GetFullPath(file);
        return File.ResolveLinkTarget(fullPath, returnFinalTarget: true)?.FullName ?? fullPath;
    }
}
