using Sonant.Corpora;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Tests.Text;

/// <summary>A passage is written as <c>speaker@start-end=text</c>, and bars divide passages.</summary>
public sealed class TranscriptCleanerTests
{
    [Theory]
    [InlineData("Interview 4\n\nINT: Hello.\nRES: Hi.", "INT=Hello.|RES=Hi.")]
    [InlineData("A Life at Sea\nAnn: Hello.\nBen: Hi\nthere.", "Ann=Hello.|Ben=Hi there.")]
    [InlineData("Notes\nAnn: Hello.\nBen: Hi.", "Ann=Hello.|Ben=Hi.")]
    [InlineData("Date: 3 May 2020\nInterviewer: Ann Bell\nPlace: Leeds\nAB: Hello.\nCD: Hi.", "AB=Hello.|CD=Hi.")]
    [InlineData("Interview with Dr. Li, recorded in May.\nQ: Why?\nA: So.\nEnd of interview", "Q=Why?|A=So.")]
    [InlineData("Transcript of tape 4\nWe sailed at dawn.", "=We sailed at dawn.")]
    [InlineData("Interviewer: Hello.", "Interviewer=Hello.")]
    [InlineData("We begin.\nAnn: One.\nBEN: Two.\nAnn: Three.", "=We begin.|Ann=One.|BEN=Two.|Ann=Three.")]
    [InlineData("ann: one\nben: two\nann: three", "ann=one|ben=two|ann=three")]
    [InlineData("Ann: Listen.\nNote: it is late.\nBen (softly): 9:30", "Ann=Listen. Note: it is late.|Ben=9:30")]
    [InlineData("张三：你好。\n李四：好（笑）", "张三=你好。|李四=好 [笑]")]
    [InlineData("INTERVIEWER:\nLook: a ship.\nANN:\nYes", "INTERVIEWER=Look: a ship.|ANN=Yes")]
    [InlineData("ANN\nIt is late.\nBEN\nIt is.\nANN\nGo home.\nBEN\nNo", "ANN=It is late.|BEN=It is.|ANN=Go home.|BEN=No")]
    [InlineData("Speaker 1\nIt is late.\nSpeaker 2\nIt is.", "Speaker 1=It is late.|Speaker 2=It is.")]
    [InlineData("[SPEAKER_00]: One.\n[SPEAKER_01]: Two.", "SPEAKER_00=One.|SPEAKER_01=Two.")]
    [InlineData("Wári: Ó:nen kén:tho.\nSose: Tó:ka.", "Wári=Ó:nen kén:tho.|Sose=Tó:ka.")]
    [InlineData("A: we:ll (0.5) no:o\nB: so:o", "A=we:ll no:o|B=so:o")]
    [InlineData(">> ANN: It is late.\nGo home.", "ANN=It is late. Go home.")]
    [InlineData("Interviewer - Why?\n(Participant 1) So.", "Interviewer=Why?|Participant 1=So.")]
    [InlineData("[Ann] It is late.\n[Ben] It is.", "Ann=It is late.|Ben=It is.")]
    [InlineData("INTERVIEWER\nIt is late.\nANN\nIt is.", "INTERVIEWER=It is late.|ANN=It is.")]
    [InlineData("Ann\tIt is late.\nBen\tIt is.", "Ann=It is late.|Ben=It is.")]
    [InlineData("1  Q. Where were\n2  you?\n3  A. At home.\n4\n1  Q. Why?", "Q=Where were you?|A=At home.|Q=Why?")]
    [InlineData("01 Ann: One.\n02 Ben: Two.", "Ann=One.|Ben=Two.")]
    public void LabelsAndHeadersAreLeftOut(string typed, string passages) => Assert.Equal(passages, Cleaned(typed));

    [Theory]
    [InlineData( // Otter
        "Tape\nWed, Mar 3, 2021 10:00AM • 45:12\nSUMMARY KEYWORDS\nships, sea\nSPEAKERS\nAnn Bell\nAnn Bell  0:31  \nHello\n\n"
        + "Unknown Speaker  1:02:03\nLook: a ship.\nTranscribed by https://otter.ai",
        "Ann Bell@31=Hello|Unknown Speaker@3723=Look: a ship.")]
    [InlineData("We sailed.\nTranscribed by https://otter.ai", "=We sailed.")]
    [InlineData( // Rev
        "Ann (00:03):\nWe [inaudible 00:00:04] sailed.\n(01:12)\nThen home.\nBen: (01:20)\nYes.",
        "Ann@3=We [inaudible] sailed.|Ann@72=Then home.|Ben@80=Yes.")]
    [InlineData("Ann:\t00:03\tOne.\nBen:\t12:04\tTwo.", "Ann@3=One.|Ben@724=Two.")]
    [InlineData( // Teams
        "Weekly-20240102_100000-Meeting Recording\nJanuary 2, 2024, 10:00AM\n31m 2s\nAnn Bell started transcription\n"
        + "Bell, Ann (Guest)   0:03\nOne.\nben dee   0:09\nTwo.\nAnn Bell stopped transcription",
        "Bell, Ann@3=One.|ben dee@9=Two.")]
    [InlineData(
        "0:0:0.0 --> 0:0:2.5\nAnn Bell\nOne more.\n0:0:3.0 --> 0:0:4.0\nBen\nTwo.", "Ann Bell@0-2.5=One more.|Ben@3-4=Two.")]
    [InlineData("[Ann Bell] 10:02:15\nOne.\n[ben] 10:02:19\nTwo.", "Ann Bell=One.|ben=Two.")] // Zoom, with times of day
    [InlineData("00:00:03 Ann Bell: One.\n00:00:09 Ben: Two.", "Ann Bell@3=One.|Ben@9=Two.")]
    [InlineData("Ann [00:00:03] One.\nSpeaker 2 [00:00:09] Two.", "Ann@3=One.|Speaker 2@9=Two.")] // Trint
    [InlineData( // Descript
        "# Episode\n[00:00:00] **Ann:** One [00:01:00] more.\n**Ben:** Two.", "Ann@0=One|Ann@60=more.|Ben=Two.")]
    [InlineData( // Sonix
        "tape_4.mp3\nSpeaker1:\n[00:00:01] One.\nSpeaker2: [00:00:05] Two.", "Speaker1@1=One.|Speaker2@5=Two.")]
    [InlineData( // Word
        "Audio file\ntape.mp3\nTranscript\n00:00:12 Ann\nOne more.\n00:00:15 Speaker 2\nTwo.",
        "Ann@12=One more.|Speaker 2@15=Two.")]
    [InlineData( // f4
        "I: One (lacht). #00:00:03-0#\nB: Ja (2) gut (unv., #00:00:04-1#) #00:00:05-8#",
        "I@-3=One [lacht].|B@3-5.8=Ja gut [unv]")]
    [InlineData("00:03 One. 00:07 Two.\n01:15 Three.", "@3=One.|@7=Two.|@75=Three.")] // oTranscribe
    [InlineData("0:00\nso we\n0:03\n[Music]\n1:051 minute, 5 secondswent on", "@0=so we|@3=[Music]|@65=went on")] // YouTube
    [InlineData("00;00;01;12 - 00;00;03;00\nSpeaker 1\nOne more.", "Speaker 1@1-3=One more.")]
    [InlineData("Ann Bell\n00:00:00\nOne more.\nBen\n00:00:03\nTwo.", "Ann Bell@0=One more.|Ben@3=Two.")]
    [InlineData("00:00:01\tAnn's iPhone:\tOne.\n00:00:03\tben dee:\tTwo.", "Ann's iPhone@1=One.|ben dee@3=Two.")]
    [InlineData("[0.00s -> 3.04s] One.\n[3.04s -> 5.80s] Two.", "@0-3.04=One.|@3.04-5.8=Two.")]
    [InlineData("Speaker 1 [00:00:00] One. [00:00:03][3.0]", "Speaker 1@0-3=One.")]
    [InlineData("So we sailed\n[00:42] and came home.", "=So we sailed|@42=and came home.")]
    [InlineData("[00:01] Ann: He ran it in 2:05:30 at 9:15.\n[00:09] Ben: No.", "Ann@1=He ran it in 2:05:30 at 9:15.|Ben@9=No.")]
    public void TheStylesOfTranscriptionServicesAreRead(string typed, string passages) => Assert.Equal(passages, Cleaned(typed));

    [Theory]
    [InlineData("All year. (laughs)", "=All year. [laughs]")]
    [InlineData("We (inaudible 00:12) go (both laugh), so(coughs)on", "=We [inaudible] go [both laugh], so [coughs] on")]
    [InlineData("So (Ann clears throat) *sighs* ((points at map))", "=So [Ann clears throat] [sighs] [points at map]")]
    [InlineData("(music) Hello (dog barking in the background)", "=[music] Hello [dog barking in the background]")]
    [InlineData("A: We (all of us) left.\n(Tape is turned over)\nB: Oh.", "A=We (all of us) left. [Tape is turned over]|B=Oh.")]
    public void NotesOfSoundsAreBracketed(string typed, string passages) => Assert.Equal(passages, Cleaned(typed));

    [Theory]
    [InlineData("HE HOPED THERE WOULD BE STEW FOR DINNER")]
    [InlineData("He ran it in 2:05:30 and went home.")]
    [InlineData("2:05:30 was his time.\nHers was 2:19:07.\n9:30 suits us (10:30) too.")]
    [InlineData("9:00 we woke\n10:30 we ate")]
    [InlineData("We left. 10:30:00 PM was late.")]
    [InlineData("Ó:nen ki wáhi sewatahonhsí:iost ne kén:tho.\nTó:ka ne iah tesewaterièn:tare.")]
    [InlineData("Ó: nen ki wáhi sewatahonhsí:iost ne kén:tho.\nTó: ka ne iah tesewaterièn:tare.")]
    [InlineData("CHAPTER I\nThe Harbour\n\nHis one interest (music) was costly (or so she said, laughing).\nHe said: no.")]
    [InlineData("The Tide\nby Ann Bell\nHome\nthe grey sea turns\nHome\n(and no pause for breath)")]
    [InlineData("Chapter One: The Sea\nIt was late.\nChapter Two: The Land\nIt was early.")]
    [InlineData("The Tide\nListen: the sea\nturns over\nand over\nLook: the sky\nis grey\nand low")]
    [InlineData("[Music] Hello.\n[Applause] Thanks.\n<UNK> so")]
    [InlineData("Paris – a city\nRome – a town")]
    [InlineData("he said: go\nshe said: no\nhe said: yes")]
    [InlineData("It is old.\nTranscribed by monks, it survives.")]
    [InlineData("The sign on the door said\nEXIT: This way out.")]
    [InlineData("Warning: hot.\nNote: it cools.")]
    [InlineData("Heed\nHid\nHad\nHod\nHeed\nHid\nHad\nHod")]
    [InlineData("A. Lincoln spoke.\nJohn 3:16\nwas his text.")]
    [InlineData("1 2 3\n2 3 4\n3 4 5")]
    [InlineData("1905 was wet.\n1906 was dry.\n1907 was both.")]
    [InlineData("Interview with the captain is what we wanted.\nHe said no.")]
    [InlineData("Time: that is all we need.\nGive us more.")]
    public void CleanTextIsUntouched(string typed)
    {
        Assert.Null(TranscriptCleaner.Clean(typed, new MarkupReport()));
        Assert.Equal([new TranscriptPassage(null, typed)], TranscriptCleaner.PassagesOf(typed));
    }

    [Fact]
    public void CuesKeepTheirTimes()
    {
        TranscriptPassage[] cues =
        [
            new(null, "(DOOR OPENS)") { Start = 0, End = 1 },
            new(null, "- ANNA: Late?\n- BEN: Yes.") { Start = 1, End = 2 },
            new(null, "Look: 0:30.") { Start = 2, End = 3 },
            new("Cal", "OK: go (laughs)") { Start = 3, End = 4 },
        ];

        Assert.Equal(
            "@0-1=[DOOR OPENS]|ANNA@1-2=Late?|BEN@1-2=Yes.|BEN@2-3=Look: 0:30.|Cal@3-4=OK: go [laughs]",
            Written(TranscriptCleaner.CleanCues(cues, new MarkupReport())!));
    }

    [Fact]
    public void ACorpusGetsOneNote()
    {
        const string Typed = "Interview 4\nAnn: One. (laughs)\n[00:05] Ben: Two.";
        using var scratch = new Scratch();
        foreach ((string stem, string text) in new[] { ("a", Typed), ("b", Typed), ("c", "Three.") })
        {
            ToySpeech.Save(scratch.PathOf($"{stem}.wav"), new float[1600]);
            scratch.Write($"{stem}.txt", text);
        }

        Corpus corpus = Corpus.Load(scratch.Root);
        Corpus verbatim = Corpus.Load(scratch.Root, new CorpusOptions { CleanTranscripts = false });

        Assert.Matches(
            @"4 speaker labels \('Ann', 'Ben'\); 2 time stamps; 2 title, header or footer lines; 2 notes\. .*--no-clean",
            Assert.Single(corpus.Notes));
        Assert.Equal([true, true, false], corpus.Utterances.Select(utterance => utterance.HasOwnPassages));
        Assert.Equal(Typed, corpus.Utterances[0].Text);
        Assert.Empty(verbatim.Notes);
        Assert.Equal(Typed, Assert.Single(verbatim.Utterances[0].Passages).Text);
    }

    [Fact]
    public void AnOverlongTranscriptIsRefused()
    {
        using var scratch = new Scratch();
        ToySpeech.Save(scratch.PathOf("a.wav"), new float[1600]);
        scratch.Write("a.txt", new string('a', CorpusCleaning.MaxTranscriptCharacters + 1));

        Utterance utterance = Assert.Single(Corpus.Load(scratch.Root).Utterances);

        Assert.Null(utterance.Text);
        Assert.Contains("limit of 4 million characters", utterance.TranscriptProblem!.Cause);
    }

    private static string Cleaned(string typed) => Written(TranscriptCleaner.PassagesOf(typed));

    private static string Written(IEnumerable<TranscriptPassage> passages) => string.Join('|', passages.Select(passage =>
    {
        string times = passage.End is not null ? Invariant($"@{passage.Start}-{passage.End}")
            : passage.Start is not null ? Invariant($"@{passage.Start}")
            : "";
        return $"{passage.Speaker}{times}={passage.Text.Replace('\n', ' ').Replace("  ", " ")}";
    }));
}
