using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Evaluation;

namespace Sonant.Benchmarks;

/// <summary>
/// Runs the <c>sonant</c> command on the corpora in one folder, keeping its outputs in another, and scores them.
/// </summary>
internal sealed class Bench(string data, string work)
{
    public static readonly string Command =
        Path.Combine(AppContext.BaseDirectory, "Sonant.Cli");

    private readonly Dictionary<string, Cost> trained = [];

    public string Data(string relative) => Path.Combine(data, relative);

    public string Work(string relative) => Path.Combine(Directory.CreateDirectory(work).FullName, relative);

    /// <summary>A copy of a corpus as 16 kHz WAV, so that times do not measure a codec. It is made once.</summary>
    public string Wav(string relative)
    {
        string source = Data(relative), copy = Work(Path.Combine("wav", relative));
        if (!Directory.Exists(copy))
        {
            string partial = copy + ".partial";
            Parallel.ForEach(Directory.GetFiles(source, "*", SearchOption.AllDirectories), file =>
                Convert(file, Path.Combine(partial, Path.GetRelativePath(source, file))));
            Directory.Move(partial, copy);
        }

        return copy;
    }

    /// <summary>The recipe's model of <c>libri/train</c>, which is trained when it is first needed.</summary>
    public string Model(string recipe)
    {
        string model = Work(recipe + ".sonant"), lexicon = Data("english/cmudict.dict");
        if (!trained.ContainsKey(recipe))
        {
            trained[recipe] = Sonant("train", Wav("libri/train"), "--lexicon", lexicon, "--recipe", recipe, "-o", model);
        }

        return model;
    }

    public Cost TrainingCost(string recipe) => trained[recipe];

    public static string Output(params string[] arguments) => OutputOf(Command, arguments);

    public static string OutputOf(string program, string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed.");
    }

    public static Cost Sonant(params string[] arguments) => Cost.Of([Command, .. arguments, "--quiet"]);

    public ErrorScore Errors(string reference, string hypothesis) =>
        Scoring.Errors(AnnotationFile.Load(Data(reference)), AnnotationFile.Load(hypothesis));

    public BoundaryScore Boundaries(string reference, string hypothesis) => Scoring.Boundaries(
        AnnotationFile.Load(Data(reference)), AnnotationFile.Load(hypothesis),
        new ScoringOptions { Map = LabelMap.TimitArpabet });

    private static void Convert(string file, string target)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        if (AudioFormats.HasAudioExtension(file))
        {
            using FileStream stream = File.Create(Path.ChangeExtension(target, ".wav"));
            WavWriter.Write(stream, Waveform.Read(file, new AudioOptions { SampleRate = 16000 }));
        }
        else if (Path.GetFileName(file) == "wav.scp")
        {
            File.WriteAllLines(target, File.ReadLines(file).Select(line => Path.ChangeExtension(line, ".wav")));
        }
        else
        {
            File.WriteAllBytes(target, File.ReadAllBytes(file));
        }
    }
}
