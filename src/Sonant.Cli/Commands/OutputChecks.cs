using System.CommandLine;
using System.CommandLine.Parsing;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary>What every command checks of its output.</summary>
internal static class OutputChecks
{
    /// <summary>Refuses a file that cannot be written, or that the command line also names as an input.</summary>
    public static void Ensure(string? path, ParseResult parsed, Option outputOption)
    {
        if (path is null)
        {
            return;
        }

        IEnumerable<string> inputs = parsed.CommandResult.Children
            .Where(child => child is not OptionResult { Option: var option }
                || (option != outputOption && option.HelpName is "FILE" or "MODEL" or "ARPA"))
            .SelectMany(child => child.Tokens.Select(token => token.Value));
        KeepFiles(path, inputs, outputOption);
        AtomicFile.EnsureWritable(path);
    }

    /// <summary>True for a folder, and for a new name without an extension.</summary>
    public static bool IsFolder(string path) => Directory.Exists(path) || !(Path.HasExtension(path) || File.Exists(path));

    /// <summary>Refuses anything but a folder for the TextGrids of several utterances.</summary>
    public static void EnsureTextGrids(string? path, bool several)
    {
        if (several && (path is null || File.Exists(path) || AnnotationFile.FormatOf(path) is not null))
        {
            throw new UsageException("A TextGrid holds one utterance; name a folder for them with -o.");
        }
    }

    /// <summary>Refuses an output that is one of these inputs, which the command line does not name.</summary>
    public static void KeepFiles(ParseResult parsed, IEnumerable<string?> inputs)
    {
        foreach (OptionResult output in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            if (output is { Option: Option<string> { Name: "--output" or "--trace" }, Tokens: [var path] })
            {
                KeepFiles(path.Value, inputs, output.Option);
            }
        }
    }

    /// <summary>Refuses two outputs of one name.</summary>
    public static void Differ(ParseResult parsed, Option<string> one, Option<string> other)
    {
        if ((parsed.GetValue(one), parsed.GetValue(other)) is ({ } first, { } second)
            && Path.GetFullPath(first) == Path.GetFullPath(second))
        {
            throw new UsageException($"{one.Name} and {other.Name} name the same file; give each its own.");
        }
    }

    /// <summary>Refuses to replace a file that holds anything but what is to be written.</summary>
    public static void KeepUnless(string path, Func<string, bool> isOfKind, string kind)
    {
        if (File.Exists(path) && new FileInfo(path).Length > 0 && !isOfKind(path))
        {
            throw new InputException(path, $"this file exists and is not {kind}, so it is kept", "give -o another name");
        }
    }

    /// <summary>A run in which every input was skipped has failed, and must not replace an earlier output.</summary>
    public static void RequireAny(int results)
    {
        if (results == 0)
        {
            throw new InputException("the input", "no utterance could be processed", "mend the problems named above");
        }
    }

    private static void KeepFiles(string? path, IEnumerable<string?> inputs, Option option)
    {
        if (File.Exists(path) && inputs.OfType<string>().Where(File.Exists).Select(RealPath).Contains(RealPath(path)))
        {
            string name = option.Aliases.FirstOrDefault(option.Name);
            throw new UsageException($"The output would replace the input '{path}'; give {name} another name.");
        }
    }

    private static string RealPath(string file) =>
        File.ResolveLinkTarget(Path.GetFullPath(file), returnFinalTarget: true)?.FullName ?? Path.GetFullPath(file);
}
