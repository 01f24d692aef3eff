namespace Sonant.Cli.Output;

/// <summary>The example command lines at the end of each command's help, each with its purpose.</summary>
internal static class HelpExamples
{
    /// <summary>Returns the examples of a command, or those of the whole program for "sonant".</summary>
    public static (string Arguments, string Purpose)[] Of(string command) => command switch
    {
        "sonant" =>
        [
            ("align interview.wav -o interview.TextGrid", "English; the transcript is interview.txt"),
            ("report interview.wav -o interview.html", "see and hear the result, the worst first"),
            ("train my-corpus --graphemes -o my.sonant", "another language, from its spelling"),
            ("align --help", "more about one command"),
        ],
        "train" =>
        [
            ("train my-corpus --lexicon my.dict -o my.sonant", "with a pronouncing dictionary"),
            ("train my-corpus --graphemes --augment 2 -o my.sonant", "from the spelling, for noisy speech too"),
            ("train my-corpus --recipe margin --from my.sonant -o best.sonant", "refine a model by large-margin training"),
            ("train big-corpus --lexicon my.dict --cluster slurm --jobs 64 -o my.sonant", "as Slurm job arrays"),
        ],
        "recognize" =>
        [
            ("recognize talk.mp3", "English phones"),
            ("recognize talk.mp3 --lm words.arpa -o talk.srt", "words, as subtitles"),
            ("recognize recordings --model my.sonant -o phones.ctm", "with your own model"),
        ],
        "align" =>
        [
            ("align interview.wav -o interview.TextGrid", "English; the transcript is interview.txt"),
            ("align hello.wav --text \"Hello there\"", "print the times"),
            ("align my-corpus --model my.sonant -o aligned", "a TextGrid for each recording"),
            ("align calls --speaker-per-channel -o aligned", "stereo, with a TextGrid tier for each side"),
        ],
        "discover" =>
        [
            ("discover recordings -o units.sonant", "no transcripts are needed"),
            ("discover recordings -o units.sonant --trace trace.tsv", "keep the curve for 'sonant report'"),
        ],
        "search" =>
        [
            ("search recordings --model units.sonant --query story.wav:12.4-12.9", "find that stretch elsewhere"),
            ("search recordings --queries words -o hits.tsv", "a subfolder of examples for each word"),
        ],
        "assess" =>
        [
            ("assess reading.wav --text \"the cat sat down\"", "a table of words and phones"),
            ("assess class --model tutor.sonant -o scores.json", "each text lies beside its recording"),
        ],
        "adapt" =>
        [
            ("adapt anna -o anna.sonant", "from her transcripts"),
            ("adapt anna --lm words.arpa -o anna.sonant", "from what is recognised"),
        ],
        "score" =>
        [
            ("score reference.txt hypothesis.txt --details", "word or phone errors"),
            ("score by-hand aligned --measure boundaries --tier phones", "two folders of TextGrids"),
        ],
        "report" =>
        [
            ("report my-corpus -o page.html", "align, and show the worst first"),
            ("report recordings --model units.sonant -o units.html", "hear the discovered units"),
            ("report --trace trace.tsv -o curves.html", "training curves"),
        ],
        "validate" => [("validate my-corpus --lexicon my.dict", "unreadable files and unknown words")],
        "info" => [("info", "the bundled model"), ("info my.sonant talk.mp3", "a model and a recording")],
        "features" =>
        [
            ("features talk.wav -o talk.npy", "MFCCs, for NumPy"),
            ("features recordings --model units.sonant --kind posteriors -o units.npz", "posteriorgrams"),
        ],
        "lm" => [("lm books.txt -o words.arpa", "a trigram model, from a sentence on each line")],
        "g2p" =>
        [
            ("g2p my.dict -o my.g2p", "train a spelling model"),
            ("g2p story.txt --model my.g2p --lexicon my.dict -o new.dict", "the words that my.dict lacks"),
            ("g2p story.txt --model english", "English"),
        ],
        "classify" =>
        [
            ("classify vowels.csv -o vowels.classifier", "train"),
            ("classify new.csv --model vowels.classifier", "label each row"),
        ],
        "lattice" =>
        [
            ("lattice lattices --lm trigram.arpa -o words.txt", "rescore, and take the best paths"),
            ("lattice lattices --oracle reference.txt", "oracle error and density"),
        ],
        "shard" =>
        [
            ("shard sonant-work/align-1f/step-9c 3", "task 3"),
            ("shard sonant-work/align-1f/step-9c", "all the unfinished tasks"),
        ],
        _ => [],
    };

    public static void Write(TextWriter output, string command)
    {
        output.WriteLine("Examples:");
        foreach ((string arguments, string purpose) in Of(command))
        {
            output.WriteLine($"  sonant {arguments}    # {purpose}");
        }
    }
}
